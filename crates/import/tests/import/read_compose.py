"""Prints what podman-compose reads in some apps' folders, with each value in one spelling.

The argument is a JSON file that lists each folder with the variables to set.
"""

import json
import os
import shlex
import sys
import tempfile

import podman_compose


def form_defaults(folder):
    """The values of Runtipi's form when it is left as it is. A box that is not ticked is false."""
    path = os.path.join(folder, "config.json")
    if not os.path.exists(path):
        return {}
    with open(path, encoding="utf-8") as file:
        config = json.load(file)
    fields = [field for field in config.get("form_fields", []) if "default" in field or field["type"] == "boolean"]
    defaults = {field["env_variable"]: text(field.get("default", False)) for field in fields}
    return {"APP_PORT": str(config.get("port", "")), **defaults}


def text(value):
    return str(value).lower() if isinstance(value, bool) else str(value)


def words(command):
    return shlex.split(command) if isinstance(command, str) else [text(word) for word in command or []]


def numbers(ports):
    first, _, last = ports.partition("-")
    return range(int(first), int(last or first) + 1)


def ports(service):
    for port in podman_compose.norm_ports(service.get("ports")):
        port, _, protocol = port.partition("/")
        *_, host, container = ["", *port.split(":")]
        for outer, inner in zip(numbers(host or container), numbers(container)):
            yield f"{outer}:{inner}/{protocol or 'tcp'}"


def volumes(service, folder):
    for volume in service.get("volumes") or []:
        if isinstance(volume, str):
            volume = podman_compose.parse_short_mount(volume, folder)
        source, target = (os.path.normpath(volume[key]) for key in ("source", "target"))
        yield {"source": source, "target": target, "read_only": bool(volume.get("read_only"))}


def read(folder, variables):
    os.environ.clear()
    os.environ.update({"TZ": "UTC", **form_defaults(folder), **variables})
    compose = podman_compose.PodmanCompose()
    compose.commands = podman_compose.podman_compose.commands
    with tempfile.NamedTemporaryFile("w", suffix=".yml") as store:
        # Runtipi declares these for every app.
        print("networks: {default: {}, tipi_main_network: {}}", file=store, flush=True)
        compose._parse_args(["-f", os.path.join(folder, "docker-compose.yml"), "-f", store.name, "config"])
        compose._parse_compose_file()
    services = podman_compose.yaml.safe_load(compose.merged_yaml)["services"]
    return {
        name: {
            "image": service["image"],
            "environment": {
                key: text(value)
                for key, value in podman_compose.norm_as_dict(service.get("environment")).items()
                if value is not None
            },
            "command": words(service.get("command")),
            "entrypoint": words(service.get("entrypoint")),
            "ports": list(ports(service)),
            "page": service.get("x-runtipi", {}).get("internal_port"),
            "volumes": list(volumes(service, folder)),
        }
        for name, service in services.items()
    }


with open(sys.argv[1], encoding="utf-8") as request:
    json.dump([read(*job) for job in json.load(request)], sys.stdout)
