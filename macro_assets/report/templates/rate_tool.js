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

// The scenario in full for inside a saved file, and in short for its name.
function namesOf({ presets, labels, shocks }, choice) {
  const rates = choice.rates.map((rate) => rate.toFixed(2));
  const moves = labels.map((label, n) => `${rates[n]} from ${label}`).filter((_, n) => rates[n] !== rates[n - 1]);
  const isOwn = choice.preset === "own";
  const given = Object.entries(choice.shocks).filter(([, size]) => size);
  const change = (size) => `${size > 0 ? "up" : "down"} ${Math.abs(size)}%`;
  const path = `Cash rate path: ${isOwn ? moves.join(", ") : presets[choice.preset].label.toLowerCase()}`;
  const shortPath = `${choice.preset} path${isOwn ? ` to ${rates.at(-1)}` : ""}`;
  return {
    scenario: [path, ...given.map(([name, size]) => `${shocks[name].label} ${change(size)}`)].join(". "),
    shortScenario: [shortPath, ...given.map(([name, size]) => `${name} ${change(size)}`)].join(" "),
  };
}

function refusalOf(input, inUse) {
  const label = input.labels[0].textContent.trim();
  return `${label}: ${input.value || "this"} is not used. Give a number from ${input.min} to ${input.max}. Until then the figures below use ${inUse}.`;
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
    for (const [n, text] of texts.entries()) {
      const [textContent, bracket] = text.split(/(?= \()/);
      const cell = made.appendChild(Object.assign(document.createElement(tag), { textContent, className: n ? "n" : "" }));
      if (bracket) cell.append(Object.assign(document.createElement("span"), { textContent: bracket, className: "bracket" }));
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

// `shiftsOf` takes a trace's name. A band's high end carries its low end, for the hover.
function shiftFan(data, periods, shiftsOf) {
  for (const trace of data.filter((each) => each.meta === MOVED || each.line.width === 0)) {
    for (const [values, name] of [[trace.y, trace.meta], [trace.customdata, trace.meta.replace("high", "low")]]) {
      if (values) trace.x.forEach((x, n) => (values[n] += shiftsOf(name)[periods.indexOf(x)] ?? 0));
    }
  }
}

function startRateTool(tool) {
  const responses = JSON.parse(tool.querySelector(".responses").textContent);
  const form = tool.querySelector("form");
  const rateInputs = [...form.querySelectorAll(".rate")];
  const inputs = [...form.querySelectorAll("[type=number]")];
  let choice = { preset: form.elements.preset.value, rates: [], shocks: {} };
  const baseline = responses.presets[choice.preset].medians;
  const allowed = (rate) => Math.min(Math.max(Number(rate.toFixed(2)), responses.lowest_rate), responses.highest_rate);
  const isRefused = (input) => input.hasAttribute("aria-invalid");
  const accept = (input) => input.removeAttribute("aria-invalid");

  // The box that the reader is `typing` in keeps its text, and so does any that was refused.
  function show(typing) {
    const medians = scenario(responses, choice);
    choice.rates = medians.cash_rate.map(allowed);
    form.elements.preset.value = choice.preset;
    const inUse = (input) => medians.cash_rate[rateInputs.indexOf(input)]?.toFixed(2) ?? choice.shocks[input.name] ?? 0;
    for (const input of inputs) if (input !== typing && !isRefused(input)) input.value = inUse(input);
    const refusals = inputs.filter(isRefused).map((input) => refusalOf(input, inUse(input)));
    const reading = tool.querySelector(".reading");
    reading.textContent = refusals.join(" ") || readingOf(responses, medians);
    reading.classList.toggle("refused", refusals.length > 0);
    fillTable(tool.querySelector("table"), responses, medians, baseline);
    tool.querySelector("code").textContent = commandFor(responses, choice);
    const names = namesOf(responses, choice);
    for (const figure of tool.querySelectorAll("figure")) {
      const name = figure.dataset.name.split(".").at(-1);
      const { widening } = responses.presets[choice.preset] ?? responses.presets.hold;
      const shiftsOf = (trace) => medians[name].map((value, n) => value - baseline[name][n] + (widening[name][trace]?.[n] ?? 0));
      figure.adjust = (made) => shiftFan(Object.assign(made, names).data, responses.periods, shiftsOf);
      if (figure.dataset.state) render(figure);
    }
  }

  function setRate(input, rate) {
    const at = rateInputs.indexOf(input);
    const carried = form.elements.carry.checked ? allowed(rate) - choice.rates[at] : 0;
    choice.rates = choice.rates.map((old, n) => allowed(n === at ? rate : n > at ? old + carried : old));
    choice.preset = "own";
  }

  // Each key starts again from the choice before the first, so 150 leaves no 15 behind it.
  let beforeTyping = null;
  function type(input) {
    choice = structuredClone((beforeTyping ??= choice));
    const number = input.valueAsNumber;
    if (number >= Number(input.min) && number <= Number(input.max)) {
      accept(input);
      if (input.matches(".rate")) setRate(input, number);
      else choice.shocks[input.name] = number;
    } else if (input.value || input.validity.badInput) input.setAttribute("aria-invalid", "true");
    else {
      accept(input);
      delete choice.shocks[input.name];
    }
  }

  // It moves to the next rate that the RBA could set, in that direction.
  function nudge(input, direction) {
    const steps = Number(((choice.rates[rateInputs.indexOf(input)] - responses.rate_in_force) / RATE_STEP).toFixed(6));
    const next = direction > 0 ? Math.floor(steps) + 1 : Math.ceil(steps) - 1;
    setRate(input, responses.rate_in_force + next * RATE_STEP);
    accept(input);
    beforeTyping = null;
    show();
  }

  // A number box would drop the minus sign that this page prints, and so turn a fall into a rise.
  form.addEventListener("beforeinput", (event) => {
    if (!/[−–]/.test(event.data ?? "")) return;
    event.preventDefault();
    document.execCommand("insertText", false, event.data.replace(/[−–]/g, "-"));
  });
  form.addEventListener("input", ({ target }) => {
    if (target.type === "number") type(target);
    else beforeTyping = null;
    if (target.name === "preset") {
      choice.preset = target.value;
      rateInputs.forEach(accept);
    }
    show(target);
  });
  form.addEventListener("focusout", ({ target }) => {
    beforeTyping = null;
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
