// Below the grid: the algorithms side by side, and how near the runs come to each theorem.

function drawPanels() {
  $("curves").hidden = !data.panels.length;
  const figures = data.panels.map(() => html("figure"));
  $("panels").replaceChildren(...figures);
  const width = Math.max(figures[0]?.clientWidth ?? 0, 280);
  data.panels.forEach(({ plot: wanted, note, by, scales }, i) => {
    const { plot, legend } = convergence(wanted, { width, height: 270, by, scales, linked: true });
    const { problem, guarantee } = rows[wanted[0][0]];
    const caption = html("figcaption", {}, problem.label, note && html("small", {}, note));
    figures[i].append(caption, html("div", { class: "measure" }, typeset(guarantee.measure)), plot.node, legend);
  });
}

/** Ratios on a scale from 0 to 1, with room beyond it for violations. */
function strip(group) {
  const x = (row) => (row.ratio > 1 && row.status === "violated" ? 214 : 2 + 200 * Math.min(row.ratio, 1));
  const marks = new Map(group.map((row) => [`${Math.round(x(row))} ${row.algorithm.colour}`, row]));
  const tick = (row) =>
    svg("path", row.status === "violated"
      ? { class: "cross", d: CROSS, transform: "translate(214 11)" }
      : { class: "tick", d: `M${x(row)} 4v14`, stroke: row.algorithm.colour });
  return svg(
    "svg",
    { class: "strip", viewBox: "0 0 222 22", "aria-hidden": "true" },
    svg("path", { class: "floor", d: "M2 9h200v4H2z" }),
    svg("path", { class: "spine", d: "M202 0v22" }),
    [...marks.values()].map(tick),
  );
}

function drawSharpness() {
  const groups = [...groupBy(rows.filter((row) => row.ratio !== null), (row) => row.guarantee).values()];
  const item = (group) => {
    const [{ guarantee }, worst] = [group[0], foremost(group)];
    const link = html("a", { href: `#row=${worst.index}` }, guarantee.id);
    const name = html("div", {}, link, html("small", {}, `${guarantee.source} · ${counted(group.length, "run")}`));
    const reach = html("div", { class: "reach" }, strip(group), html("b", {}, ratioText(worst, 3)));
    return html("li", {}, name, html("div", {}, typeset(guarantee.statement)), reach);
  };
  const of = (...kinds) => groups.filter((group) => kinds.includes(group[0].guarantee.kind));
  const list = (some) => html("ul", { class: "sharpness" }, some.map(item));
  const folded = (title, some) => some.length > 0 && html("details", {}, html("summary", {}, `${title} (${some.length})`), list(some));
  $("theorems").hidden = !groups.length;
  filled($("sharpness"), {}, [
    list(of("upper", "approximation")),
    folded("Lower bounds", of("lower")),
    folded("Steps of the proofs", of("invariant")),
  ]);
}

drawPanels();
drawSharpness();
