-- The sieve of Eratosthenes: how many primes are below five million.
local n, prime, count = 5000000, {}, 0
for i = 1, n - 1 do prime[i] = true end
for i = 2, n - 1 do
  if prime[i] then
    count = count + 1
    for j = i * i, n - 1, i do prime[j] = false end
  end
end
print(count)
