-- The product of two matrices modulo m.
local n, m = 320, 1000003
local A, B, C = {}, {}, {}
for i = 1, n do
  A[i], B[i], C[i] = {}, {}, {}
  for j = 1, n do
    A[i][j] = ((i - 1) * 31 + (j - 1) * 17) % m
    B[i][j] = ((i - 1) * (j - 1) + 7) % m
  end
end
local sum = 0
for i = 1, n do
  for j = 1, n do
    local s = 0
    for k = 1, n do s = (s + A[i][k] * B[k][j]) % m end
    C[i][j] = s
    sum = sum + s
  end
end
print(sum + C[n][n])
