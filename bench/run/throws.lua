-- Throw and catch in a loop: every third call throws.
local function check(i)
  if i % 3 == 0 then error(i, 0) end
end

local pcall, s = pcall, 0
for i = 0, 5999999 do
  local ok, v = pcall(check, i)
  if not ok then s = s + v end
end
print(s)
