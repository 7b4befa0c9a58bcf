// Draws a small set as a graph, and lists the path to the key that is in the address as ?to=KEY.
// Like keys, labels reach the page only as text nodes. An edge is [a, b, label, milliseconds, score].
'use strict';

const LAYOUT_ROUNDS = 400;
const LONGEST_CAPTION = 24;
const MARGIN = {x: 100, y: 24};

const pairOf = (a, b) => JSON.stringify([a, b].sort());

// Fruchterman and Reingold's layout: keys push each other away, and edges pull them together. It
// starts from a circle, so a set always looks the same. Returns a Map from key to {x, y}.
function layOut(keys, pairs) {
  const places = new Map(keys.map((key, i) => {
    const angle = 2 * Math.PI * i / keys.length;
    return [key, {x: Math.cos(angle) * Math.sqrt(keys.length), y: Math.sin(angle) * Math.sqrt(keys.length)}];
  }));
  const push = (place, from, strengthAt) => {
    const distance = Math.max(0.01, Math.hypot(place.x - from.x, place.y - from.y));
    place.dx += (place.x - from.x) / distance * strengthAt(distance);
    place.dy += (place.y - from.y) / distance * strengthAt(distance);
  };
  for (let round = 0; round < LAYOUT_ROUNDS; ++round) {
    for (const place of places.values()) {
      place.dx = place.dy = 0;
      for (const other of places.values()) push(place, other, (distance) => 1 / distance);
    }
    for (const [a, b] of pairs) {
      push(places.get(a), places.get(b), (distance) => -(distance ** 2));
      push(places.get(b), places.get(a), (distance) => -(distance ** 2));
    }
    const longestStep = 0.5 * (1 - round / LAYOUT_ROUNDS);
    for (const place of places.values()) {
      const share = Math.min(1, longestStep / Math.hypot(place.dx, place.dy));
      place.x += place.dx * share;
      place.y += place.dy * share;
    }
  }
  return places;
}

// Turns the layout so that its long side lies across the page, and stretches it to this size.
function fit(places, width, height) {
  const all = [...places.values()];
  const mean = (of) => all.reduce((sum, place) => sum + of(place), 0) / all.length;
  const spread = (a, b) => mean((place) => place[a] * place[b]) - mean((place) => place[a]) * mean((place) => place[b]);
  const angle = Math.atan2(2 * spread('x', 'y'), spread('x', 'x') - spread('y', 'y')) / 2;
  for (const place of all) {
    [place.x, place.y] = [place.x * Math.cos(angle) + place.y * Math.sin(angle),
                          place.y * Math.cos(angle) - place.x * Math.sin(angle)];
  }
  for (const [axis, size] of [['x', width], ['y', height]]) {
    const [least, most] = [Math.min, Math.max].map((pick) => pick(...all.map((place) => place[axis])));
    for (const place of all) {
      place[axis] = size / 2 + (place[axis] - (least + most) / 2) / Math.max(most - least, 2) * (size - 2 * MARGIN[axis]);
    }
  }
}

function drawEdges(edges, path) {
  const svg = shape('svg', {role: 'img', 'aria-label': 'The keys of the set, and the edges between them'});
  byId('drawing').replaceChildren(svg);
  const pairs = new Map();
  for (const [a, b, label] of edges) {
    if (!pairs.has(pairOf(a, b))) pairs.set(pairOf(a, b), [a, b, []]);
    pairs.get(pairOf(a, b))[2].push(label);
  }
  const places = layOut([...new Set(edges.flatMap(([a, b]) => [a, b]))], [...pairs.values()]);
  fit(places, svg.clientWidth, svg.clientHeight);
  const onPath = new Set(path.map(([a, b]) => pairOf(a, b)));
  for (const [pair, [a, b, labels]] of pairs) {
    const [from, to] = [places.get(a), places.get(b)];
    const line = shape('line', {x1: from.x, y1: from.y, x2: to.x, y2: to.y}, shape('title', {}, labels.join('\n')));
    line.classList.toggle('on-path', onPath.has(pair));
    line.classList.toggle('unrecorded', labels.every((label) => label === '(unrecorded)'));
    svg.append(line);
  }
  for (const [key, {x, y}] of places) {
    const letters = [...key];
    const caption = letters.length > LONGEST_CAPTION ? `${letters.slice(0, LONGEST_CAPTION - 1).join('')}…` : key;
    const link = shape('a', {href: `#${encodeURIComponent(key)}`}, shape('title', {}, key),
                       shape('circle', {cx: x, cy: y, r: 5}),
                       shape('text', {class: 'key', x, y: y - 10, 'text-anchor': 'middle'}, caption));
    link.classList.toggle('on-path', path.some(([a, b]) => key === a || key === b));
    svg.append(link);
  }
}

function listPath(path) {
  fillTable('path', path.length > 0 ? ['From', 'To', 'Label', 'First seen', 'Score'] : [],
            path.map(([a, b, label, milliseconds, score]) => [
              keyLink(a), keyLink(b), element('span', 'key', label),
              new Date(milliseconds).toLocaleString(), score ?? '']));
}

async function showGraph(key) {
  const address = location.href;
  const to = byId('to').value = new URLSearchParams(location.search).get('to') ?? '';
  const query = new URLSearchParams({key, to});
  const [edges, path] = await Promise.allSettled([ask(`api/graph?${query}`), to ? ask(`api/path?${query}`) : []]);
  if (address !== location.href) return;
  path.reason ? fillTable('path', [path.reason.message], []) : listPath(path.value);
  if (edges.value?.length > 0) return drawEdges(edges.value, path.value ?? []);
  byId('drawing').replaceChildren(element('span', 'faint', edges.reason?.message ?? 'this key is alone in its set'));
}
