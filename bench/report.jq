# Turns samples, each a line with a key and a number, into medians and their ratios.

def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
def rounded: . * 1000 | round / 1000;
def ratio($key; $above; $below): if has($above) then .[$key] = .[$above] / .[$below] else . end;
def pad($width): . + " " * ([$width - length, 1] | max);

def ceilings: {
  install_vs_bare: 1.25, install_vs_compose: 0.9, noop_apply_ms: 100, hook_ms: 15,
  agent_idle_mib: 35, plan_1000_ms: 150, plan_growth: 12, failed_requests: 0
};
def floors: { auth_vs_health: 0.7 };
def outcome($holds): if $holds then "met" else "MISSED" end;
def verdict:
  if ceilings[.key] then "at most \(ceilings[.key]): \(outcome(.value <= ceilings[.key]))"
  elif floors[.key] then "at least \(floors[.key]): \(outcome(.value >= floors[.key]))"
  else "" end;

reduce (inputs | select(. != "") | split(" ")) as [$key, $value] ({}; .[$key] += [$value | tonumber])
| . as $samples
| map_values(median)
| ratio("install_vs_bare"; "install_ms"; "install_bare_ms")
| ratio("install_vs_compose"; "install_ms"; "install_compose_ms")
| ratio("auth_vs_health"; "auth_per_second"; "health_per_second")
| ratio("plan_growth"; "plan_10000_ms"; "plan_1000_ms")
| ratio("install_50_vs_5"; "install_50_ms"; "install_5_ms")
| map_values(rounded)
| if $format == "json" then . + { samples: $samples }
  else to_entries[] | (.key | pad(28)) + (.value | tostring | pad(12)) + verdict | sub(" +$"; "")
  end
