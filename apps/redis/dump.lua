-- ARGV: the first database, and how many there are. Returns a line for each key:
-- its database counted from 0, when it expires or 0, and in hex its name and its DUMP.
local digits = {}
for byte = 0, 255 do
  digits[string.char(byte)] = string.format('%02x', byte)
end
local function hex(bytes)
  return (bytes:gsub('.', digits))
end

local lines = {}
for offset = 0, ARGV[2] - 1 do
  redis.call('SELECT', ARGV[1] + offset)
  for _, key in ipairs(redis.call('KEYS', '*')) do
    local expiry = math.max(redis.call('PEXPIRETIME', key), 0)
    lines[#lines + 1] = string.format('%d %.0f ', offset, expiry) .. hex(key) .. ' ' .. hex(redis.call('DUMP', key))
  end
end
return lines
