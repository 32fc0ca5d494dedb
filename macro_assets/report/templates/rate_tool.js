"use strict";
// The reader's cash rate path and shocks, as a sum of the responses in report/rate_tool.py.

const RATE_STEP = 0.25;
const MOVED = "Your scenario";

// `choice` has a preset's name or "own", the reader's rates, and each shock in per cent.
function scenario(responses, choice) {
  const preset = responses.presets[choice.preset] ?? responses.presets.hold;
  const medians = structuredClone(preset.medians);
  const add = (paths, size, delay = 0) => {
    for (const name in medians) medians[name] = medians[name].map((value, n) => value + size * (paths[name][n - delay] ?? 0));
  };
  if (choice.preset === "own") {
    const moves = choice.rates.map((rate, n) => rate - preset.medians.cash_rate[n]);
    moves.forEach((move, n) => add(responses.step, move - (moves[n - 1] ?? 0), n));
  }
  for (const name in choice.shocks) add(preset.shocks[name], Math.log1p(choice.shocks[name] / 100));
  if (choice.preset === "own") medians.cash_rate = [...choice.rates];
  return medians;
}

function commandFor(responses, choice) {
  const path = responses.presets[choice.preset]?.option ?? `--path ${choice.rates.map((rate) => rate.toFixed(2))}`;
  const shocks = Object.entries(choice.shocks).filter(([, size]) => size);
  const options = shocks.map(([name, size]) => `--shock ${name}=${size > 0 ? "+" : ""}${size}%`);
  return [responses.command, path, ...options].filter(Boolean).join(" ");
}

function readingOf({ labels }, { inflation, unemployment }) {
  const ends = [Math.min(3, labels.length - 1), labels.length - 1];
  const said = (values) => ends.map((n) => fixed(values[n], 1)).join(" and ");
  return `In ${ends.map((n) => labels[n]).join(" and ")}, inflation is ${said(inflation)} per cent, and unemployment ${said(unemployment)}.`;
}

function fillTable(table, responses, medians, baseline) {
  const columns = [...responses.periods.keys()].filter((n) => /-(06|12)$/.test(responses.periods[n]));
  const row = (tag, texts) => {
    const made = document.createElement("tr");
    for (const [n, textContent] of texts.entries()) {
      made.append(Object.assign(document.createElement(tag), { textContent, className: n ? "n" : "" }));
    }
    return made;
  };
  table.tHead.replaceChildren(row("th", ["Per cent", ...columns.map((n) => responses.labels[n])]));
  const rows = responses.variables.map(([name, label, digits]) => {
    const cells = columns.map((n) => {
      const change = medians[name][n] - baseline[name][n];
      const difference = Math.abs(change) < 0.5 / 10 ** digits ? "" : ` (${change > 0 ? "+" : ""}${fixed(change, digits)})`;
      return fixed(medians[name][n], digits) + difference;
    });
    return row("td", [label, ...cells]);
  });
  table.style.setProperty("--columns", columns.length);
  table.tBodies[0].replaceChildren(...rows);
}

function shiftFan(data, periods, shifts) {
  for (const trace of data.filter((each) => each.meta === MOVED || each.line.width === 0)) {
    for (const values of [trace.y, trace.customdata].filter(Boolean)) {
      trace.x.forEach((x, n) => (values[n] += shifts[periods.indexOf(x)] ?? 0));
    }
  }
}

function startRateTool(tool) {
  const responses = JSON.parse(tool.querySelector(".responses").textContent);
  const form = tool.querySelector("form");
  const rateInputs = [...form.querySelectorAll(".rate")];
  const reading = tool.querySelector(".reading");
  const choice = { preset: form.elements.preset.value, rates: [], shocks: {} };
  const baseline = responses.presets[choice.preset].medians;
  const allowed = (rate) => Math.min(Math.max(Number(rate.toFixed(2)), responses.lowest_rate), responses.highest_rate);

  // `typing` is the box that the reader is in, whose text is left alone.
  function show(typing) {
    const medians = scenario(responses, choice);
    choice.rates = medians.cash_rate.map(allowed);
    form.elements.preset.value = choice.preset;
    for (const input of form.querySelectorAll("[type=number]")) {
      input.removeAttribute("aria-invalid");
      if (input === typing) continue;
      input.value = input.matches(".rate") ? medians.cash_rate[rateInputs.indexOf(input)].toFixed(2) : (choice.shocks[input.name] ?? 0);
    }
    reading.textContent = readingOf(responses, medians);
    fillTable(tool.querySelector("table"), responses, medians, baseline);
    tool.querySelector("code").textContent = commandFor(responses, choice);
    for (const figure of tool.querySelectorAll("figure")) {
      const name = figure.dataset.name.split(".").at(-1);
      const shifts = medians[name].map((value, n) => value - baseline[name][n]);
      figure.adjust = (data) => shiftFan(data, responses.periods, shifts);
      if (figure.dataset.state) render(figure);
    }
  }

  // Changes are measured from the path as it stood before the reader began to type in a box.
  let before = null;
  function setRate(input, rate, start = choice.rates) {
    const at = rateInputs.indexOf(input);
    const carried = form.elements.carry.checked ? rate - start[at] : 0;
    choice.rates = start.map((old, n) => allowed(n === at ? rate : n > at ? old + carried : old));
    choice.preset = "own";
  }

  const onAStep = (rate) => responses.rate_in_force + RATE_STEP * Math.round((rate - responses.rate_in_force) / RATE_STEP);
  function nudge(input, direction) {
    // The next rate that the RBA could set, in that direction.
    const steps = Number(((choice.rates[rateInputs.indexOf(input)] - responses.rate_in_force) / RATE_STEP).toFixed(6));
    const next = direction > 0 ? Math.floor(steps) + 1 : Math.ceil(steps) - 1;
    setRate(input, allowed(responses.rate_in_force + next * RATE_STEP), choice.rates.map(onAStep));
    before = null;
    show();
  }

  form.addEventListener("input", ({ target }) => {
    if (target.name === "preset") choice.preset = target.value;
    if (target.type === "number") {
      if (!(target.valueAsNumber >= Number(target.min) && target.valueAsNumber <= Number(target.max))) {
        target.setAttribute("aria-invalid", "true");
        reading.textContent = `Give a number from ${target.min} to ${target.max}. The charts show the last one that you gave.`;
        return;
      }
      if (target.matches(".rate")) setRate(target, target.valueAsNumber, (before ??= choice.rates));
      else choice.shocks[target.name] = target.valueAsNumber;
    }
    show(target);
  });
  form.addEventListener("focusout", ({ target }) => {
    before = null;
    if (target.type === "number") show();
  });
  form.addEventListener("keydown", (event) => {
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction || !event.target.matches(".rate")) return;
    event.preventDefault();
    nudge(event.target, direction);
  });
  form.addEventListener("click", ({ target }) => {
    if (target.matches("button")) nudge(target.parentElement.querySelector(".rate"), Number(target.value));
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  show();
}
