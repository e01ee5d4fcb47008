// The grid and its filters. A cell is the rows of one problem and algorithm; its most urgent row speaks for it.

const PAGE = 1200; // cells drawn at a time
const SHADES = [0.01, 0.1, 0.5, 0.9];
let pages = 1;

function matching() {
  const states = new Set(new FormData($("filters")).getAll("state"));
  const words = $("search").value.toLowerCase().split(/\s+/);
  const problems = new Set(data.problems.filter((p) => words.every((word) => p.label.toLowerCase().includes(word))));
  const [algorithm, guarantee] = ["algorithm", "guarantee"].map((name) => data[`${name}s`][$(name).value]);
  const kept = rows.filter(
    (row) =>
      states.has(row.state) &&
      problems.has(row.problem) &&
      (!algorithm || row.algorithm === algorithm) &&
      (!guarantee || row.guarantee === guarantee),
  );
  const least = Number($("nearness").value);
  return cellsOf(kept).filter((row) => !least || row.ratio >= least);
}

function cellsOf(some) {
  const byProblem = [...groupBy(some, (row) => row.problem).values()];
  return byProblem.flatMap((group) => [...groupBy(group, (row) => row.algorithm).values()].map(foremost));
}

/** Groups of cells, in the chosen order. */
function ordered(groups) {
  const failing = (row) => Math.min(STATES.indexOf(row.state), STATES.indexOf("expected"));
  const compare = $("order").value ? byUrgency : (a, b) => failing(a) - failing(b);
  const led = [...groups.values()].map((group) => [foremost(group), group]);
  return led.sort(([a], [b]) => compare(a, b)).map(([, group]) => group);
}

function tile(row) {
  const shade = row.state === "holds" ? SHADES.filter((step) => row.ratio >= step).length : 0;
  const ratio = row.ratio === null ? "" : row.ratio < 0.01 && row.ratio > 0 ? "<0.01" : ratioText(row, 2);
  const name = `${row.algorithm.label} on ${row.problem.label}: ${row.guarantee.id} ${stateName(row.state)} ${ratio}`;
  const look = { class: `tile ${row.state} shade${shade}`, href: `#row=${row.index}`, tabindex: -1 };
  return html("a", { ...look, title: `${name}\n${row.reason}`.trim(), "aria-label": name }, `${data.signs[row.state]} ${ratio}`);
}

const swatch = (algorithm) => html("i", { class: "swatch", style: `background: ${algorithm.colour}` });

/** Listed problems: a row for each, and a column for each algorithm. */
function matrix(cells) {
  const present = new Set(cells.map((row) => row.algorithm));
  const columns = data.algorithms.filter((algorithm) => present.has(algorithm));
  const lines = ordered(groupBy(cells, (row) => row.problem)).slice(0, pages * Math.ceil(PAGE / Math.max(columns.length, 6)));
  const line = (group) => {
    const cell = new Map(group.map((row) => [row.algorithm, row]));
    const tiles = columns.map((algorithm) => html("td", {}, cell.has(algorithm) && tile(cell.get(algorithm))));
    return html("tr", {}, html("th", { scope: "row" }, group[0].problem.label), tiles);
  };
  const heads = columns.map((algorithm) => html("th", { scope: "col" }, algorithm.label, swatch(algorithm)));
  const table = html("table", { class: "matrix" }, html("thead", {}, html("tr", {}, html("td"), heads)), html("tbody", {}, lines.map(line)));
  return html("div", { class: "scroll" }, table);
}

/** Suites share few instances, so each algorithm gets a block, with a row for each family of problems. */
function shelves(cells) {
  let room = pages * PAGE;
  const shelf = (family) => {
    const shown = ordered(groupBy(family, (row) => row)).flat().slice(0, Math.max(room, 0));
    room -= shown.length;
    return shown.length > 0 && html("tr", {}, html("th", { scope: "row" }, family[0].problem.family), html("td", {}, shown.map(tile)));
  };
  const block = (group) => {
    const { algorithm } = group[0];
    const families = room > 0 && ordered(groupBy(group, (row) => row.problem.family)).map(shelf);
    return families && html("table", {}, html("caption", {}, swatch(algorithm), algorithm.label), html("tbody", {}, families));
  };
  return html("div", { class: "shelves" }, ordered(groupBy(cells, (row) => row.algorithm)).map(block));
}

const allCells = cellsOf(rows).length;
const tiles = () => [...$("grid").querySelectorAll(".tile")];

function drawGrid() {
  const cells = matching();
  const nothing = html("p", { class: "empty" }, "No cell matches these filters.");
  $("grid").replaceChildren(cells.length ? (data.suites ? shelves : matrix)(cells) : nothing);
  const drawn = tiles();
  drawn[0]?.setAttribute("tabindex", 0);
  $("more").hidden = drawn.length === cells.length;
  const part = $("more").hidden ? "" : `, of which the first ${drawn.length.toLocaleString("en")} are shown`;
  $("count").textContent = `${cells.length.toLocaleString("en")} of ${counted(allCells, "cell")}${part}`;
}

/** The nearest tile above or below, looking at no more than a few hundred. */
function vertical(all, i, direction) {
  const from = all[i].getBoundingClientRect();
  const distance = (each) => {
    const to = each.getBoundingClientRect();
    const down = direction * (to.top - from.top);
    return down > 4 ? down + 3 * Math.abs(to.left - from.left) : Infinity;
  };
  const near = all.slice(Math.max(i - 300, 0), i + 300).map((each) => [distance(each), each]);
  return near.reduce((a, b) => (b[0] < a[0] ? b : a), [Infinity, null])[1];
}

$("grid").addEventListener("keydown", (event) => {
  const all = tiles();
  const i = all.indexOf(event.target);
  const move = {
    ArrowLeft: () => all[i - 1],
    ArrowRight: () => all[i + 1],
    ArrowUp: () => vertical(all, i, -1),
    ArrowDown: () => vertical(all, i, 1),
    Home: () => all[0],
    End: () => all.at(-1),
  }[event.key];
  if (i < 0 || !move || event.altKey) return;
  event.preventDefault();
  move()?.focus();
});
$("grid").addEventListener("focusin", ({ target }) => {
  if (!target.matches(".tile")) return;
  $("grid").querySelector(".tile[tabindex='0']")?.setAttribute("tabindex", -1);
  target.setAttribute("tabindex", 0);
});
$("filters").addEventListener("submit", (event) => event.preventDefault());
$("filters").addEventListener("input", () => {
  pages = 1;
  drawGrid();
});
$("more").addEventListener("click", () => {
  const before = tiles().length;
  pages++;
  drawGrid();
  tiles()[before]?.focus();
});
data.algorithms.forEach((algorithm, i) => $("algorithm").append(new Option(algorithm.label, i)));
data.guarantees.forEach((guarantee, i) => $("guarantee").append(new Option(guarantee.id, i)));
drawGrid();
