-- Insertion sort of pseudo-random numbers.
local n, a, x = 7000, {}, 1
for i = 1, n do
  x = x * 48271 % 2147483647
  a[i] = x
end
for i = 2, n do
  local j = i
  while j > 1 and a[j - 1] > a[j] do
    a[j - 1], a[j] = a[j], a[j - 1]
    j = j - 1
  end
end
local sum = 0
for i = 1, n do sum = (sum * 31 + a[i]) % 1000000007 end
print(sum)
