import { count, duration, element } from "./page.js";

/** @typedef {{title: string, rounds: number, done: number, total: number, started: number, ended: number, cpu_seconds: number}} Stage */
/** @typedef {{node: string, thread: number, stage: number, started: number, ended: number, steps: number}} Span */
/** @typedef {{stages: Stage[], spans: Span[]}} History */

/** Okabe and Ito's colours. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a8100", "#444"];
const colour = (/** @type {number} */ stage) => COLOURS[stage % COLOURS.length];

/** The stages so far, which is also the timeline's legend. @param {Stage[]} stages */
export function stageTable(stages) {
  const row = (tag, ...cells) => element("tr", {}, ...cells.map(cell => element(tag, {}, cell)));
  const name = (stage, index) => element("span", {},
    element("span", { className: "swatch", style: `background: ${colour(index)}` }),
    stage.rounds > 1 ? `${stage.title}, round ${stage.rounds}` : stage.title);
  return element("table", { className: "stages" },
    row("th", "Stage", "Steps", "Time", "CPU"),
    ...stages.map((stage, index) =>
      row("td", name(stage, index), `${stage.done} of ${stage.total}`, duration(stage.ended - stage.started), duration(stage.cpu_seconds))));
}

/** A band for each node, with a lane for each of its threads. @param {History} history @param {Span[]} spans */
export function timeline({ stages }, spans) {
  const start = Math.min(...spans.map(span => span.started));
  const length = Math.max(0.01, Math.max(...spans.map(span => span.ended)) - start);
  const percent = (/** @type {number} */ seconds) => `${(100 * seconds / length).toFixed(2)}%`;
  const band = (/** @type {string} */ node) => {
    const own = spans.filter(span => span.node === node);
    const lanes = 1 + Math.max(...own.map(span => span.thread));
    const height = Math.max(3, Math.min(16, Math.floor(64 / lanes)));
    const bar = (/** @type {Span} */ span) => element("div", {
      title: `${stages[span.stage].title}: ${count(span.steps, "step")} in ${duration(span.ended - span.started)}`,
      style: `left: ${percent(span.started - start)}; width: ${percent(span.ended - span.started)}; `
        + `top: ${span.thread * height}px; height: ${height}px; background: ${colour(span.stage)}`,
    });
    return element("div", {},
      element("div", { className: "quiet" }, `${node}, ${count(own.reduce((sum, span) => sum + span.steps, 0), "step")}`),
      element("div", { className: "lanes", style: `height: ${lanes * height}px` }, ...own.map(bar)));
  };
  const nodes = [...new Set(spans.map(span => span.node))].sort();
  return element("div", { className: "timeline" }, ...nodes.map(band), axis(length, percent));
}

/** @param {number} length @param {(seconds: number) => string} percent */
function axis(length, percent) {
  const steps = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 60, 120, 300, 600, 1200, 3600, 7200, 21600, 86400];
  const step = steps.find(candidate => length / candidate <= 6) ?? length / 5;

  // The last label needs room to its right.
  const ticks = Array.from({ length: 1 + Math.floor(0.86 * length / step) }, (_, index) => index * step);
  return element("div", { className: "axis quiet" }, ...ticks.map(tick => element("span", { style: `left: ${percent(tick)}` }, duration(tick))));
}
