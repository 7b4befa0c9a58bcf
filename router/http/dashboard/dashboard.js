// Keys are users' text. They reach the page only as text nodes, never as markup.
// The history lives in this page, so the router keeps nothing for a dashboard that nobody has open.
'use strict';

const STATUS_INTERVAL_MS = 1000;
const SETS_INTERVAL_MS = 10000;
const SHORTEST_HISTORY_S = 30;
const LONGEST_HISTORY_S = 600;
// What monitoring itself sends is no traffic.
const UNCOUNTED = new Set(['UF.STATUS', 'UF.READY', 'UF.SETS', 'PING']);
// None is red, which is kept for trouble.
const NODE_COLOURS = ['#4c74ee', '#1fa8a0', '#9468e0', '#45b1e8', '#eba53a', '#7aa845', '#d173b5', '#7d8aa5'];

const samples = [];
const byId = (id) => document.getElementById(id);
const whole = (number) => Math.round(number).toLocaleString('en');
const brief = (number) => number.toLocaleString('en', {notation: 'compact', maximumFractionDigits: 1});
const mib = (bytes) => (bytes / 2 ** 20).toLocaleString('en', {maximumFractionDigits: 1});
const colourOf = (node) => NODE_COLOURS[node % NODE_COLOURS.length];

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function bar(share, colour) {
  const filled = element('div');
  Object.assign(filled.style, {width: `${Math.min(100, 100 * share)}%`, background: colour});
  return element('div', 'bar', filled);
}

function fillTable(id, headings, rows) {
  const row = (tag, cells) => element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  byId(id).replaceChildren(row('th', headings), ...rows.map((cells) => row('td', cells)));
}

async function ask(path) {
  // A page opened as user:secret@host may not fetch from an address that repeats them.
  const response = await fetch(new URL(path, location.origin + location.pathname));
  if (response.status === 414) throw new Error('that key is too long for this page; use ufctl where');
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

// The least of 2, 4, 6, 8, 10, 20, 40 and so on that is no less than the number.
function roundedUp(number) {
  const step = 2 * 10 ** Math.floor(Math.log10(Math.max(number, 2)));
  return step * Math.ceil(Math.max(number, 2) / step);
}

// Each line is {colour, points}, and each point [time, value].
function drawChart(id, lines, caption) {
  const svg = byId(id).querySelector('svg');
  const [left, right, top, bottom] = [42, svg.clientWidth - 2, 8, svg.clientHeight - 20];
  const now = samples.at(-1).time;
  const span = Math.max(SHORTEST_HISTORY_S, now - samples[0].time);
  const most = roundedUp(lines.flatMap((line) => line.points).reduce((a, p) => Math.max(a, p[1]), 0));
  const x = (time) => right - (right - left) * (now - time) / span;
  const y = (value) => bottom - (bottom - top) * value / most;
  const shapes = [0, most / 2, most].flatMap((value) => [
    shape('line', {x1: left, x2: right, y1: y(value), y2: y(value)}),
    shape('text', {x: left - 6, y: y(value) + 4, 'text-anchor': 'end'}, brief(value)),
  ]);
  shapes.push(shape('text', {x: left, y: bottom + 16}, `${whole(span)} s ago`),
              shape('text', {x: right, y: bottom + 16, 'text-anchor': 'end'}, 'now'));
  for (const {colour, points} of lines.filter((line) => line.points.length > 0)) {
    const path = points.map(([time, value]) => `${x(time)},${y(value)}`).join(' ');
    if (lines.length === 1) {
      const area = `${x(points[0][0])},${bottom} ${path} ${x(points.at(-1)[0])},${bottom}`;
      shapes.push(shape('polygon', {points: area, fill: colour}));
    }
    shapes.push(shape('polyline', {points: path, stroke: colour}));
  }
  svg.replaceChildren(...shapes);
  byId(id).querySelector('output').textContent = caption;
}

function drawRate(id, counter) {
  // A restart of the router sets counters back.
  const points = samples.slice(1).map((sample, i) => [
    sample.time, Math.max(0, sample[counter] - samples[i][counter]) / (sample.time - samples[i].time)]);
  drawChart(id, [{colour: 'var(--accent)', points}], points.length > 0 ? whole(points.at(-1)[1]) : '');
}

function showHistory(status) {
  const time = performance.now() / 1000;
  const commands = Object.entries(status.operations).reduce(
      (sum, [name, {count}]) => sum + (UNCOUNTED.has(name) ? 0 : count), 0);
  const loads = new Map(status.nodes.map((node) => [node.id, node.items]));
  samples.push({time, commands, moves: status.moves, loads});
  while (samples[0].time < time - LONGEST_HISTORY_S) samples.shift();
  drawRate('throughput', 'commands');
  drawRate('moves', 'moves');
  drawChart('loads', status.nodes.map(({id}) => ({
    colour: colourOf(id),
    points: samples.filter((one) => one.loads.has(id)).map((one) => [one.time, one.loads.get(id)]),
  })), '');
}

function showFigures(status) {
  const refusals = Object.values(status.refusals).reduce((a, b) => a + b, 0);
  // Keys are looked up before their commands run, so the misses can be ahead.
  const hitRate = Math.max(0, 1 - status.cache_misses / Math.max(1, status.keys_named));
  const figures = [
    ['Items', whole(status.items), `reserve ${whole(status.reserve)}`],
    ['Sets', whole(status.sets), `${whole(status.spread_sets)} spread`],
    ['Moves', whole(status.moves), `lower bound ${whole(status.lower_bound)}`],
    ['Pending moves', whole(status.moves_pending), `${whole(status.moves_planned)} planned in all`],
    ['Backlog, bytes', whole(status.backlog_bytes), `position ${whole(status.position)}`],
    ['Resident keys', whole(status.resident_keys), `${whole(status.evictions)} evicted so far`],
    ['Dirty keys', whole(status.dirty_keys), status.writing_back ? 'writing back' : 'write-back rests'],
    ['Cache, MiB', mib(status.cache_bytes), `of ${mib(status.cache_limit_bytes)}`],
    ['Hit rate', `${(100 * hitRate).toFixed(1)}%`, `of ${whole(status.keys_named)} keys named`],
    ['Refusals', whole(refusals), 'since the router started'],
  ];
  byId('figures').replaceChildren(...figures.map(([name, value, remark]) => element(
      'div', '', element('dt', '', name), element('dd', '', value), element('dd', 'faint', remark))));
  byId('about').textContent =
      `policy ${status.policy} · phase ${status.phase} · ε ${status.epsilon} · version ${status.version}`;
}

function showNodes(nodes) {
  const state = (node) => !node.up ? ['bad', 'down'] : node.draining ? ['busy', 'draining'] : ['good', 'up'];
  const share = (node) => node.capacity > 0 ? node.items / node.capacity : 0;
  fillTable('nodes', ['Node', 'Address', 'State', 'Load', '', 'Items', 'Capacity'], nodes.map((node) => [
    node.id, element('span', 'key', node.address), element('span', ...state(node)),
    bar(share(node), colourOf(node.id)), `${Math.floor(100 * share(node))}%`,
    whole(node.items), whole(node.capacity),
  ]));
}

function showState(mood, state, problems) {
  Object.assign(byId('state'), {className: `badge ${mood}`, textContent: state});
  Object.assign(byId('problems'), {hidden: problems.length === 0, textContent: problems.join('\n')});
}

async function refreshStatus() {
  let status;
  try {
    status = await ask('api/status');
  } catch (error) {
    showState('bad', 'unreachable', [error.message]);
  }
  document.body.classList.toggle('stale', status?.items === undefined);
  if (!status) return;
  const problems = status.nodes.flatMap(({id, replicas}) => replicas.filter((one) => one.problem).map(
      (one) => `Node ${id} at ${one.address}: ${one.problem}`));
  if (status.state !== 'serving') {
    const reason = status.state === 'standby' && status.leader ? `The leader is ${status.leader}.` : status.reason;
    showState('busy', status.state, [reason, ...problems].filter(Boolean));
  } else if (status.nodes.some((node) => !node.up)) {
    showState('bad', 'a node is down', problems);
  } else {
    showState('good', status.settled ? 'serving, settled' : 'serving', problems);
  }
  if (status.items === undefined) return;
  showFigures(status);
  showNodes(status.nodes);
  showHistory(status);
}

function keyLink(key) {
  return Object.assign(element('a', 'key', key), {href: `#${encodeURIComponent(key)}`, title: key});
}

async function refreshSets() {
  try {
    const [largest, sizes] = await ask('api/sets');
    fillTable('largest', ['Name', 'Size', 'Node'],
              largest.map(([name, size, node]) => [keyLink(name), whole(size), node ?? 'spread']));
    const most = Math.max(...sizes.map(([, , sets]) => sets));
    fillTable('sizes', ['Size', '', 'Sets'], sizes.map(([from, to, sets]) => [
      from === to ? from : `${whole(from)}–${whole(to)}`,
      bar(Math.log1p(sets) / Math.log1p(most), 'var(--accent)'), whole(sets)]));
  } catch (error) {
    fillTable('largest', [error.message], []);
  }
}

// The key is in the address, after the #, so that a lookup can be linked to.
async function lookUp() {
  const asked = location.hash.slice(1);
  if (!asked) return;
  let shown;
  let exists = false;
  try {
    byId('key').value = new URLSearchParams(`key=${asked.replace(/[+&]/g, encodeURIComponent)}`).get('key');
    const found = await ask(`api/key?key=${encodeURIComponent(byId('key').value)}`);
    exists = true;
    const unlisted = found.size - found.members.length;
    const facts = [
      ['Key', element('span', 'key', found.key)],
      ['Set', keyLink(found.name)],
      ['Size', `${whole(found.size)}, ${found.home === null ? 'spread' : `at home on node ${found.home}`}`],
      ['Node', found.node],
      ['Origins', found.origins.map(([node, items]) => `${whole(items)} from node ${node}`).join(', ')],
      ['Members', ...found.members.map(keyLink), unlisted > 0 ? `and ${whole(unlisted)} more` : ''],
    ];
    shown = element('dl', '', ...facts.flatMap(
        ([name, ...value]) => [element('dt', '', name), element('dd', '', ...value)]));
  } catch (error) {
    shown = element('span', 'faint', error.message);
  }
  if (asked !== location.hash.slice(1)) return;
  byId('found').replaceChildren(shown);
  byId('graph').hidden = !exists;
  if (exists) await showGraph(byId('key').value);
}

// A page that is out of sight asks for nothing.
async function repeat(refresh, intervalMs) {
  try {
    if (!document.hidden) await refresh();
  } finally {
    setTimeout(repeat, document.hidden ? STATUS_INTERVAL_MS : intervalMs, refresh, intervalMs);
  }
}

byId('lookup').addEventListener('submit', (event) => {
  event.preventDefault();
  history.pushState(null, '', `#${encodeURIComponent(byId('key').value)}`);
  lookUp();
});
byId('explain').addEventListener('submit', (event) => {
  event.preventDefault();
  history.pushState(null, '', `?${new URLSearchParams({to: byId('to').value})}${location.hash}`);
  lookUp();
});
addEventListener('popstate', lookUp);
repeat(refreshStatus, STATUS_INTERVAL_MS);
repeat(refreshSets, SETS_INTERVAL_MS);
lookUp();
