-- Union-find in one Redis hash, by size and with path halving. ARGV holds pairs of keys.
-- A member's field is its parent, and a root's is "#" and its size.
local function find(key)
  local parent = redis.call('HGET', 'uf', key)
  if not parent then return key, 1, true end
  while parent:byte(1) ~= 35 do
    local grandparent = redis.call('HGET', 'uf', parent)
    if grandparent:byte(1) ~= 35 then redis.call('HSET', 'uf', key, grandparent) end
    key, parent = parent, grandparent
  end
  return key, tonumber(parent:sub(2)), false
end

local root
for i = 1, #ARGV, 2 do
  local a, a_size, a_is_new = find(ARGV[i])
  local b, b_size = find(ARGV[i + 1])
  if a ~= b then
    if a_size < b_size then a, b = b, a end
    redis.call('HSET', 'uf', b, a, a, '#' .. (a_size + b_size))
  elseif a_is_new then
    redis.call('HSET', 'uf', a, '#1')
  end
  root = a
end
return root
