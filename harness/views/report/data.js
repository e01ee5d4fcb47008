// The embedded rows as objects, and the small pieces that every view is made of.
// Text reaches the page only as text nodes and attribute values, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);
const STATES = Object.keys(data.signs); // most urgent first
const $ = (id) => document.getElementById(id);

const rows = data.rows.map((values, index) => {
  const row = { index };
  data.columns.forEach((name, i) => (row[name] = values[i]));
  for (const name of ["problem", "algorithm", "guarantee"]) row[name] = data[`${name}s`][row[name]];
  for (const name of ["status", "reason", "constants", "calls", "ending"]) row[name] = data.pool[row[name]];
  for (const name of ["ratio", "optimum_low", "optimum_high"]) if (row[name] !== null) row[name] = Number(row[name]);
  row.state = row.expected ? "expected" : row.status;
  // Lower bounds and proof steps speak for a cell only when they fail, or when nothing else is judged.
  row.aside = ["lower", "invariant"].includes(row.guarantee.kind);
  return row;
});

/** A row's trace, each column as base-10 logarithms. */
function trace(row) {
  const decoded = (place) => {
    const bytes = new DataView(Uint8Array.from(atob(data.pool[place]), (c) => c.charCodeAt(0)).buffer);
    return Array.from({ length: bytes.byteLength / 4 }, (_, i) => bytes.getFloat32(4 * i, true));
  };
  return (row.trace ??= Object.fromEntries(data.series.map((name, i) => [name, decoded(row.series[i])])));
}

function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(key(item))) groups.set(key(item), []);
    groups.get(key(item)).push(item);
  }
  return groups;
}

const nearer = (a, b) => (b.ratio ?? -1) - (a.ratio ?? -1) || 0;
const byUrgency = (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || a.aside - b.aside || nearer(a, b);
const foremost = (group) => group.reduce((a, b) => (byUrgency(a, b) <= 0 ? a : b));

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== null) node.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child) node.append(child);
  return node;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function number(value, digits = 4) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "–" : value > 0 ? "∞" : "−∞";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return (plain ? String(rounded) : rounded.toExponential().replace("e+", "e")).replaceAll("-", "−");
}

/** With enough digits that a violation never reads as 1. */
function ratioText(row, digits) {
  while (digits < (row.status === "violated" ? 9 : 3) && number(row.ratio, digits) === "1") digits++;
  return number(row.ratio, digits);
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const stateName = (state) => (state === "expected" ? "violated, as expected" : state);
const sign = (state) => html("span", { "aria-hidden": "true" }, data.signs[state]);
const badge = (state) => html("span", { class: `badge ${state}` }, sign(state), ` ${stateName(state)}`);

function typeset(tex) {
  if (!Object.hasOwn(data.outlines, tex)) return html("code", { class: "formula" }, tex);
  const { path, box } = data.outlines[tex];
  const size = { viewBox: box.join(" "), style: `width: ${box[2] / 200}em` };
  return svg("svg", { class: "formula", role: "img", "aria-label": tex, ...size }, svg("path", { d: path }));
}
