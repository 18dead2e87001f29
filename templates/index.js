"use strict";
// Users' text only ever goes into the page as text nodes.
const read = (id) => JSON.parse(document.getElementById(id).textContent);
const data = read("data"), words = { ...data.words, ...read("words") }, PAGE = 25, CHART_POINTS = 200;
const named = (keys, rows) => rows.map((row) => {
  const record = Object.fromEntries(keys.map((key, at) => [key, row[at]]));
  record.text = row.filter((cell) => typeof cell === "string").join(" ").toLowerCase();
  return record;
});
const surveys = named(["source", "vessel", "imo", "voyage", "port", "date", "operation", "cargo", "status", "isNew", "pairing", "remark", "folder", "files", "queries", "excess"], data.surveys);
const queries = surveys.flatMap((s) => s.queries.map(([place, message]) => ({ ...s, place, message, text: `${s.text} ${place} ${message}`.toLowerCase() })));
const voyages = named(["vessel", "voyage", "date", "loaded", "discharged", "difference", "limit", "verdict", "cause", "sources", "folder", "provisional", "excess"], data.voyages);
const transhipments = named(["vessel", "voyage", "barges", "sum", "cargo", "difference", "limit", "colour", "verdict", "remark", "folder"], data.transhipments);
const ships = named(["name", "mean", "points", "folder"], data.ships), ports = named(["name", "mean", "points"], data.ports);

function make(tag, attributes, ...children) {
  const drawn = ["svg", "path", "circle", "text", "title"].includes(tag);
  const node = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined));
  return node;
}
function figure(value, decimals = 1) {
  if (value === null) return "";
  const [whole, fraction] = value.toFixed(decimals).split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, "\u00a0") + (data.language === "en" ? "." : ",") + fraction;
}
const link = (folder, file, text) => make("a", { href: folder + "/" + encodeURIComponent(file) }, text);
const badge = (key) => make("span", { class: "badge " + key }, words[key]);
const fileName = (file) => file.endsWith(".pdf") ? "PDF" : file.endsWith("-layout.xlsx") && words.map_sheet ? words.map_sheet
  : file.endsWith("-marked.xlsx") ? words.marked_short : file.endsWith(".xlsx") ? "Excel" : file === "notes.html" ? words.findings : words.letter;

const surveyColumns = [
  ["workbook", (s) => link(s.folder, "report.html", s.source)], ["vessel", (s) => s.vessel], ["voyage", (s) => s.voyage],
  ["port", (s) => s.port], ["date", (s) => make("span", { style: "white-space:nowrap" }, s.date)], ["cargo", (s) => figure(s.cargo, 3), "figure"],
  ["status", (s) => badge(s.queries.length && s.status !== "rejected" ? "query" : s.status)], ["documents", (s) => s.files.map((file) => link(s.folder, file, fileName(file)))],
];
const claimColumns = surveys.some((s) => s.excess !== null) ? [["voyage_excess", (s) => figure(s.excess, 3), "figure"]] : [];
const reasonColumns = [...surveyColumns.slice(0, 3), ["reason", (s) => s.remark], surveyColumns[7]];
const queryColumns = [
  ["workbook", (q) => link(q.folder, q.files.includes("notes.html") ? "notes.html" : "report.html", q.source)], surveyColumns[1],
  ["queried_cell", (q) => q.place && make("span", { class: "badge query" }, q.place)], ["query", (q) => q.message], surveyColumns[7],
];
const voyageColumns = [
  ["vessel", (v) => link(v.folder, "report.html", v.vessel || words.report)], ["voyage", (v) => v.voyage], ["date", (v) => make("span", { style: "white-space:nowrap" }, v.date)],
  ["cargo_loading", (v) => figure(v.loaded), "figure"], ["cargo_discharging", (v) => figure(v.discharged), "figure"],
  ["difference", (v) => figure(v.difference), "figure"], ["limit", (v) => figure(v.limit), "figure"],
  ["verdict", (v) => [badge(v.verdict), v.provisional ? " " + words.voyage_provisional : null]], ["voyage_excess", (v) => figure(v.excess, 3), "figure"], ["likeliest_cause", (v) => v.cause],
];
const transhipmentColumns = [
  ["vessel", (t) => t.folder ? link(t.folder, "statement.html", t.vessel) : t.vessel], ["voyage", (t) => t.voyage], ["barges_counted", (t) => t.barges],
  ["barges_sum", (t) => figure(t.sum), "figure"], ["barges_ship_cargo", (t) => figure(t.cargo), "figure"],
  ["difference", (t) => figure(t.difference), "figure"], ["limit", (t) => figure(t.limit), "figure"],
  ["verdict", (t) => make("span", { class: "badge " + t.colour }, t.verdict)], ["barges_remark", (t) => t.remark],
];
const table = (columns) => (rows) => make("table", {},
  make("tr", {}, columns.map(([key, , kind]) => make("th", { class: kind || "" }, words[key]))),
  rows.map((row) => make("tr", {}, columns.map(([, cell, kind]) => make("td", { class: kind || "" }, cell(row))))));

function chart(series, decimals, leastSpan) {
  const points = series.points.slice(-CHART_POINTS), values = [series.mean, ...points.map((point) => point[1])];
  const low = Math.min(...values), high = Math.max(...values), span = Math.max(high - low, leastSpan);
  const x = (at) => points.length > 1 ? 52 + 196 * at / (points.length - 1) : 150, y = (value) => 40 - 60 * (value - (low + high) / 2) / span;
  const note = (left, top, text, anchor) => make("text", { x: left, y: top, "font-size": 9, fill: "#5b6770", "text-anchor": anchor }, text);
  return make("svg", { viewBox: "0 0 260 90", role: "img" },
    make("path", { d: `M46 ${y(series.mean)}H256`, stroke: "#9aa7b3", "stroke-dasharray": "3 3" }),
    make("path", { d: "M" + points.map((point, at) => `${x(at)} ${y(point[1])}`).join("L"), fill: "none", stroke: "#16324f" }),
    points.map(([date, value, outlier], at) => make("circle", { cx: x(at), cy: y(value), r: outlier ? 4 : 2.5, fill: outlier ? "#b3261e" : "#16324f" },
      make("title", {}, `${date} ${figure(value, decimals)} ${outlier ? words.outlier : ""}`))),
    note(42, 13, figure((low + high + span) / 2, decimals), "end"), note(42, 73, figure((low + high - span) / 2, decimals), "end"),
    note(48, 87, points[0][0], "start"), note(256, 87, points[points.length - 1][0], "end"));
}
const cards = (decimals, unit, leastSpan) => (rows) => make("div", { class: "cards" }, rows.map((series) => make("div", { class: "card" },
  make("b", {}, series.name), " ", series.points.some((point) => point[2]) ? make("span", { class: "badge suspicious" }, words.outlier) : null,
  make("div", { class: "small" }, `${words.mean} ${figure(series.mean, decimals)} ${unit} `, series.folder ? link(series.folder, "constant-certificate.html", words.certificate_title) : null),
  chart(series, decimals, leastSpan))));

const lists = [
  { id: "queries", tile: true, alarm: true, rows: queries, draw: table(queryColumns) },
  { id: "rejected", tile: true, alarm: true, rows: surveys.filter((s) => s.status === "rejected"), draw: table(reasonColumns) },
  { id: "suspicious", tile: true, alarm: true, rows: voyages.filter((v) => v.verdict === "suspicious"), draw: table(voyageColumns) },
  { id: "unpaired", tile: true, rows: surveys.filter((s) => ["ambiguous", "incomplete", "duplicate"].includes(s.pairing)), draw: table(reasonColumns) },
  { id: "transhipments", tile: transhipments.length > 0, alarm: transhipments.some((t) => t.colour === "suspicious"), rows: transhipments, draw: table(transhipmentColumns) },
  { id: "new", title: words.new_title, tile: true, rows: surveys.filter((s) => s.isNew), draw: table(surveyColumns) },
  { id: "waiting", tile: true, rows: surveys.filter((s) => s.pairing === "waiting"), draw: table(reasonColumns) },
  { id: "voyages", tile: true, rows: voyages, draw: table(voyageColumns) },
  { id: "surveys", tile: true, rows: surveys, draw: table([...surveyColumns, ...claimColumns]) },
  { id: "ships", rows: ships, draw: cards(1, words.t, 100) },
  { id: "ports", rows: ports, draw: cards(4, words.t_m3, 0.01) },
];

function section(list, rows, shown) {
  const node = make("section", { id: list.id }, make("h2", {}, `${list.title || words[list.id]} (${rows.length})`), list.draw(rows.slice(0, shown)));
  if (rows.length > shown) {
    const more = node.appendChild(make("button", {}, words.show_more));
    more.onclick = () => node.replaceWith(section(list, rows, shown * 4));
  }
  return node;
}
function show() {
  const wanted = document.getElementById("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = lists.map((list) => [list, list.rows.filter((row) => wanted.every((word) => row.text.includes(word)))]);
  const sections = found.filter(([, rows]) => rows.length).map(([list, rows]) => section(list, rows, PAGE));
  document.getElementById("lists").replaceChildren(...(sections.length ? sections : [make("p", {}, words.nothing_found)]));
}
document.getElementById("tiles").append(...lists.filter((list) => list.tile).map((list) =>
  make("a", { href: "#" + list.id, class: list.alarm && list.rows.length ? "alarm" : "" }, make("b", {}, String(list.rows.length)), words[list.id])));
document.getElementById("search").addEventListener("input", show);
show();
