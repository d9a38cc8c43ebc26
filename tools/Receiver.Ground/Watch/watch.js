"use strict";
const SpanSeconds = 600, MaxEvents = 100, PauseMs = 200, RetryMs = 500, AnswerMs = 3000;
const MinDrawMs = 1000, MaxDrawMs = 5000, DrawShare = 0.01;
const Blue = "#0072b2", Amber = "#8a5c00", Red = "#a32000", Dark = "#1c2430", Grey = "#b4bcc6";
const byId = id => document.getElementById(id);
const stale = (meaning, next) => ({ status: "stale", available: false, word: "stale", meaning, next });
const Lost = stale("This page has lost its server.", "Check the Wi-Fi, and that 'araim-ground watch' is running. The page keeps trying.");
const Old = stale("No current record has reached this page.", "Wait a moment. The page recovers by itself.");

let news = null, view = Old, seconds = [], expiry = null, isPlotDue = true;

// A sleeping phone stops the steady clock, and the wall clock can be set back. A record must be young by both.
const now = () => ({ steady: performance.now(), wall: Date.now() });
const isExpired = () => !expiry || performance.now() >= expiry.steady || Date.now() >= expiry.wall;

// Whatever comes from a record reaches the page through this function, and so stays text.
function put(element, text) {
  if (element.textContent !== (text ?? "")) element.textContent = text ?? "";
}

function showLevel(section, level) {
  put(section.querySelector("b"), level?.text ?? "none");
  put(section.querySelector("p"), level?.limit);
  const bar = section.querySelector(".bar"), share = level?.share ?? null;
  bar.hidden = share === null;
  bar.firstChild.style.width = `${Math.round(100 * Math.min(1, share))}%`;
  bar.firstChild.className = share > 1 ? "over" : "";
}

function show(next) {
  if (next === view && news) return;
  view = next;
  isPlotDue = true;
  Object.assign(byId("status").dataset, { status: view.status, available: view.available, tow: view.tow ?? "" });
  put(document.querySelector("title"), `${view.word}: araim`);
  put(byId("mark"), view.available ? "\u2713" : view.status === "stale" ? "?" : "\u2715");
  put(byId("word"), view.word);
  put(byId("verdict"), view.available ? "Available" : "Not available");
  put(byId("meaning"), view.meaning);
  put(byId("next"), view.next);
  put(byId("reason"), view.reason && `The monitor says: ${view.reason}`);
  showLevel(byId("hpl"), view.hpl);
  showLevel(byId("vpl"), view.vpl);
  for (const tile of document.querySelectorAll(".facts div")) {
    const [value, meaning] = view.facts?.[tile.id] ?? ["unknown", ""];
    put(tile.children[1], value);
    put(tile.children[2], meaning);
  }
}

function expire() {
  if (view.status !== "stale" && isExpired()) show(Old);
}

// Plotly reads a number as a time in the reader's zone, and a text as it stands.
const utc = unixSeconds => new Date(1000 * unixSeconds).toISOString().slice(0, -1);

function remember() {
  const events = byId("events");
  if (news.whole) {
    seconds = [];
    events.replaceChildren();
  }
  for (const second of news.seconds) {
    if (seconds.at(-1)?.time === second.time) seconds.pop();
    seconds.push(second);
  }
  while (seconds.length && seconds[0].time <= seconds.at(-1).time - SpanSeconds) seconds.shift();
  for (const { time, text } of news.events) {
    const row = events.insertRow(0);
    put(row.insertCell(), time === null ? "no time" : utc(time).slice(-12, -4));
    put(row.insertCell(), text);
  }
  while (events.rows.length > MaxEvents) events.deleteRow(-1);
  put(byId("skipped"), news.bad_lines ? `Lines that were no records, and were skipped: ${news.bad_lines}.` : "");
}

// A record's life is counted from when the page asked, so an answer that was held up on its way cannot look fresh.
async function follow() {
  for (;;) {
    const asked = now();
    try {
      const query = news ? `?server=${news.server}&seen=${news.change}` : "";
      news = await (await fetch(`news${query}`, { signal: AbortSignal.timeout(AnswerMs + (news ? 0 : AnswerMs)) })).json();
      const life = news.held_ms + news.life_ms;
      expiry = { steady: asked.steady + life, wall: asked.wall + life };
      remember();
      show(news.view.status !== "stale" && (isExpired() || document.hidden) ? Old : news.view);
      await new Promise(resume => setTimeout(resume, asked.steady + PauseMs - performance.now()));
    } catch {
      show(Lost);
      await new Promise(resume => setTimeout(resume, RetryMs));
    }
  }
}

const plotConfig = { staticPlot: true, responsive: true };
const plotLayout = () => ({
  font: { family: "system-ui, sans-serif", size: 13, color: "#000" },
  legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  showlegend: true,
});

function drawLevels() {
  const end = Math.max(news?.time ?? 0, seconds.at(-1)?.time ?? 0) + 1, start = Math.max(end - SpanSeconds, seconds[0]?.time ?? 0);
  const shown = seconds.filter(second => second.time >= start);
  const broken = shown.flatMap((second, i) =>
    i && second.time - shown[i - 1].time > 3 ? [{ time: second.time - 1 }, second] : [second]);
  const x = broken.map(second => utc(second.time)), range = [utc(Math.min(start, end - 60)), utc(end)];
  const traces = [], words = [];
  let top = 0, bottom = Infinity;
  const levels = [["hpl", news?.hal, Blue, "solid", "longdash"], ["vpl", news?.val, Dark, "dot", "dashdot"]];
  for (const [key, limit, color, dash, limitDash] of levels) {
    const y = broken.map(second => second[key] ?? null), known = y.filter(value => value !== null), name = key.toUpperCase();
    if (!known.length) continue;
    const most = Math.max(...known), hasLimit = limit > 0 && limit <= 3 * most;
    top = Math.max(top, most, hasLimit ? limit : 0);
    bottom = Math.min(bottom, ...known);
    words.push(`${name} from ${Math.min(...known)} to ${most} m`);
    traces.push({ name, x, y, mode: "lines", line: { color, dash, width: 2.5 } });
    if (hasLimit) {
      traces.push({ name: `${name} limit`, x: range, y: [limit, limit], mode: "lines", line: { color, width: 1.5, dash: limitDash } });
    }
  }

  // Centimetres and metres share a plot only on a logarithmic scale.
  const isLog = bottom > 0 && top > 20 * bottom, floor = isLog ? bottom / 2 : 0;
  const scale = isLog ? { type: "log", dtick: 1, range: [floor, 1.5 * top].map(Math.log10) } : { range: [0, 1.1 * top || 1] };
  for (const [name, holds, symbol, color] of [
    ["excluded", second => second.excluded, "triangle-up", Amber], ["not available", second => !second.available, "x", Red],
  ]) {
    const times = shown.filter(holds).map(second => utc(second.time));
    if (!times.length) continue;
    words.push(`${name} for ${times.length} s`);
    traces.push({ name, x: times, y: times.map(() => 1.001 * floor), mode: "markers", cliponaxis: false,
      marker: { symbol, color, size: 9 } });
  }
  byId("levels").setAttribute("aria-label", words.join("; ") || "No levels yet");
  Plotly.react("levels", traces, {
    ...plotLayout(),
    margin: { l: 50, r: 8, t: 28, b: 30 },
    xaxis: { type: "date", range, tickformat: "%H:%M:%S", nticks: innerWidth < 600 ? 4 : 8, tickangle: 0, visible: shown.length > 0 },
    yaxis: { title: { text: "metres" }, ...scale, gridcolor: "#dde2e8" },
  }, plotConfig);
}

function listSatellites(satellites) {
  const lines = satellites.reduce((all, one) => all.set(groupOf(one), [...all.get(groupOf(one)) ?? [], one]), new Map());
  byId("satellites").replaceChildren(...[...lines].map(([group, members]) => {
    const item = document.createElement("li");
    put(item, `${members.length} ${group}${group === "used" ? "" : `: ${members.map(one => one.id).join(" ")}`}`);
    return item;
  }));
}

const groupOf = satellite => satellite.why ? `${satellite.use} (${satellite.why})` : satellite.use;

// Satellites move by under a degree a minute, so their places alone are no reason to draw more often than that.
let drawnSky = null;
function drawSky() {
  const satellites = view.satellites ?? [], minute = Math.floor(news?.time / 60);
  const state = JSON.stringify([minute, satellites.map(one => [one.id, one.use, one.why, one.elevation === null])]);
  if (state === drawnSky) return;
  drawnSky = state;
  listSatellites(satellites);
  const place = (azimuth, elevation, along) => (90 - elevation) * along(azimuth * Math.PI / 180);
  const marks = [["used", "circle", Blue, 9], ["excluded", "x", Red, 15], ["rejected", "square-open", Dark, 9]];
  const traces = marks.map(([name, symbol, color, size]) => {
    const some = satellites.filter(one => one.use === name && one.azimuth !== null && one.elevation !== null);
    return {
      name, mode: "markers+text", text: some.map(one => one.id), textposition: "top center", textfont: { size: 11 }, cliponaxis: false,
      x: some.map(one => place(one.azimuth, one.elevation, Math.sin)), y: some.map(one => place(one.azimuth, one.elevation, Math.cos)),
      marker: { symbol, color, size },
    };
  });
  byId("sky").setAttribute("aria-label", `Satellites in the sky: ${traces.map(trace => `${trace.x.length} ${trace.name}`).join(", ")}`);
  const axis = () => ({ visible: false, range: [-104, 104] });
  Plotly.react("sky", traces, {
    ...plotLayout(),
    margin: { l: 0, r: 0, t: 28, b: 0 },
    xaxis: axis(),
    yaxis: { ...axis(), scaleanchor: "x" },
    shapes: [30, 60, 90].map(r => ({ type: "circle", x0: -r, x1: r, y0: -r, y1: r, layer: "below", line: { color: Grey, width: 1 } })),
    annotations: [..."NESW"].map((text, i) => ({ text, x: place(90 * i, -8, Math.sin), y: place(90 * i, -8, Math.cos), showarrow: false })),
  }, plotConfig);
}

// The status does not wait for the chart library to load, and on a slow phone the plots take only a small share of the time.
function draw() {
  const start = performance.now();
  try {
    if (!isPlotDue || document.hidden || !window.Plotly) return;
    isPlotDue = false;
    drawLevels();
    drawSky();
  } finally {
    setTimeout(draw, Math.min(MaxDrawMs, Math.max(MinDrawMs, (performance.now() - start) / DrawShare)));
  }
}

draw();
setInterval(expire, 100);

// A page that is put away goes stale at once, so that the picture which a waking phone shows first is not an old "ok".
for (const [target, name] of [[document, "visibilitychange"], [document, "freeze"], [window, "pagehide"], [window, "offline"]]) {
  target.addEventListener(name, () => {
    expiry = null;
    expire();
  });
}
follow();
