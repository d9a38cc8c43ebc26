"use strict";
const plots = JSON.parse(document.getElementById("plots").textContent);
const areas = [...document.querySelectorAll(".plot")];
const isTouched = matchMedia("(any-pointer: coarse)").matches, isNarrow = innerWidth < 600;

// Plotly takes one tap for a double click, and its own reset knows nothing of the other plots.
const config = { responsive: true, displayModeBar: false, doubleClick: false, showTips: false };

// Plotly reads a number as a time in the reader's zone, and a text as it stands.
function keepUtc({ data, layout }) {
  const utc = time => typeof time === "number" ? new Date(time).toISOString().slice(0, -1) : time;
  data.forEach(trace => trace.x = trace.x.map(utc));
  layout.xaxis.range &&= layout.xaxis.range.map(utc);
}

// What a reader who cannot see the plot is told of it.
function describe({ title, data, layout }) {
  const named = data.filter(trace => trace.name && trace.y?.some(value => value !== null));
  const span = values => {
    const known = values.filter(value => value !== null);
    return `from ${known.reduce((a, b) => a < b ? a : b)} to ${known.reduce((a, b) => a > b ? a : b)}`;
  };
  const parts = layout.yaxis.visible === false ? [...new Set(named.map(trace => trace.name))]
    : layout.yaxis.ticktext ? named.map(trace => `${trace.name} at times ${span(trace.x)}`)
    : named.map(trace => `${trace.name} ${span(trace.y)} ${layout.yaxis.title.text}`);
  return `Plot: ${title}. ${parts.join("; ") || "The caption gives its figures"}.`;
}

// The plots against the time of one run zoom together. Any other plot is alone.
const groupOf = i => plots[i].timeGroup === null ? [i] : [...plots.keys()].filter(j => plots[j].timeGroup === plots[i].timeGroup);
let isFollowing = false;

function relayoutAll(indices, changeOf) {
  isFollowing = true;
  return Promise.all(indices.map(j => Plotly.relayout(areas[j], changeOf(j)))).finally(() => isFollowing = false);
}

function followZoom(i) {
  areas[i].on("plotly_relayout", change => {
    if (isFollowing || !Object.keys(change).some(key => key.startsWith("xaxis."))) return;
    relayoutAll(groupOf(i).filter(j => j !== i), () => ({ "xaxis.range": [...areas[i].layout.xaxis.range] }));
  });
}

const homeOf = ({ layout }) => Object.fromEntries(["xaxis", "yaxis"].map(
  name => layout[name].range ? [`${name}.range`, [...layout[name].range]] : [`${name}.autorange`, true]));
const reset = i => relayoutAll(groupOf(i), j => structuredClone(plots[j].home));

function move(i, names, scale, shift) {
  Plotly.relayout(areas[i], Object.fromEntries(names.map(name => {
    const axis = areas[i]._fullLayout[name], [from, to] = axis.range.map(end => axis.r2l(end));
    const middle = (from + to) / 2 + shift * (to - from), half = scale * (to - from) / 2;
    return [`${name}.range`, [axis.l2r(middle - half), axis.l2r(middle + half)]];
  })));
}

// Buttons serve a keyboard and a finger alike.
function addTools(i) {
  const isTimed = plots[i].timeGroup !== null, zoomed = isTimed ? ["xaxis"] : ["xaxis", "yaxis"];
  const tools = Object.assign(document.createElement("div"), { className: "tools" });
  for (const [text, name, act] of [
    ["+", "Zoom in", () => move(i, zoomed, 0.5, 0)], ["\u2212", "Zoom out", () => move(i, zoomed, 2, 0)],
    ["\u2190", "Move left", () => move(i, ["xaxis"], 1, -0.25)], ["\u2192", "Move right", () => move(i, ["xaxis"], 1, 0.25)],
    ...isTimed ? [] : [["\u2191", "Move up", () => move(i, ["yaxis"], 1, 0.25)],
      ["\u2193", "Move down", () => move(i, ["yaxis"], 1, -0.25)]],
    ["Reset", "Reset", () => reset(i)], ["PNG", "Save as PNG", () => Plotly.downloadImage(areas[i], { filename: plots[i].title })],
  ]) {
    const button = Object.assign(document.createElement("button"), { textContent: text, title: name, onclick: act });
    button.setAttribute("aria-label", `${name}: ${plots[i].title}`);
    tools.append(button);
  }
  areas[i].parentElement.prepend(tools);
}

// The circle lies over the map, since drawing it through the plot would redraw every point for each move of the pointer.
function followPointer(area, [trace, point]) {
  area.insertAdjacentHTML("beforeend", '<svg class="overlay"><circle class="hpl" fill="#0072b214" stroke="#0072b2" stroke-width="1.5"/>'
    + '<circle class="spot" r="6" fill="none" stroke="#1c2430" stroke-width="1.5"/>'
    + '<text x="8" y="18" font-size="13" fill="#0072b2"/></svg>');
  const overlay = area.querySelector(".overlay");
  function draw() {
    const { xaxis, yaxis } = area._fullLayout, { x, y, customdata } = area.data[trace], meters = customdata[point];
    overlay.style.cssText = `left:${xaxis._offset}px;top:${yaxis._offset}px;width:${xaxis._length}px;height:${yaxis._length}px`;
    for (const circle of overlay.querySelectorAll("circle")) {
      circle.setAttribute("cx", xaxis.l2p(x[point]));
      circle.setAttribute("cy", yaxis.l2p(y[point]));
    }
    overlay.querySelector(".hpl").setAttribute("r", xaxis.l2p(meters ?? 0) - xaxis.l2p(0));
    overlay.querySelector("text").textContent = meters === null ? "no protection level here" : `circle: HPL ${meters} m`;
  }
  function pick({ points: [picked] }) {
    [trace, point] = [picked.curveNumber, picked.pointIndex];
    draw();
  }
  area.on("plotly_hover", pick);
  area.on("plotly_click", pick);
  area.on("plotly_afterplot", draw);
  draw();
}

for (const [i, plot] of plots.entries()) {
  const { layout } = plot;
  if (layout.xaxis.type === "date") keepUtc(plot);
  plot.home = homeOf(plot);
  areas[i].setAttribute("aria-label", describe(plot));
  addTools(i);

  // A finger on a plot should scroll the page, and a phone has no room for wide margins.
  if (isTouched) layout.dragmode = false;
  if (isNarrow) {
    Object.assign(layout.margin, { l: Math.min(layout.margin.l, 78), r: 4 });
    Object.assign(layout.xaxis, { tickangle: 0, nticks: layout.xaxis.type === "date" ? 4 : 0 });
  }
}

// Paper is narrower than most screens.
matchMedia("print").addEventListener("change", () => areas.forEach(area => Plotly.relayout(area, { autosize: true })));

Promise.all(plots.map((plot, i) => Plotly.newPlot(areas[i], plot.data, plot.layout, config))).then(() => {
  for (const [i, plot] of plots.entries()) {
    followZoom(i);
    if (!isTouched) areas[i].on("plotly_doubleclick", () => reset(i));
    if (plot.circle) followPointer(areas[i], plot.circle);
  }
  document.body.dataset.drawnMs = Math.round(performance.now());
});
