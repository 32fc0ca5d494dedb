"use strict";
// When the figures are drawn, and what their buttons do.

// One at a time, so that the page answers while the charts below are drawn.
async function drawAll(root) {
  for (const figure of root.querySelectorAll("figure")) {
    await draw(figure);
    await new Promise((resume) => setTimeout(resume));
  }
}

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("figure button");
  if (!button) return;
  const figure = button.closest("figure");
  await draw(figure);
  if (button.matches(".save")) return saveImage(figure);
  if (button.matches(".csv")) return saveData(figure);
  button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") !== "true");
  render(figure);
});
document.addEventListener("toggle", ({ target }) => drawAll(target), true);

// The browser prints as soon as this returns, whether or not the reader has waited for the charts.
function layOut(forPaper) {
  document.documentElement.classList.toggle("printing", forPaper);
  for (const figure of document.querySelectorAll("figure")) if (!isFolded(figure)) render(figure);
}
addEventListener("beforeprint", () => layOut(true));
addEventListener("afterprint", () => layOut(false));

// A link to a section of the appendix opens it.
function unfold() {
  const folded = document.querySelector("#appendix section:target > details");
  if (folded) folded.open = true;
}
addEventListener("hashchange", unfold);
addEventListener("load", unfold);

document.querySelectorAll(".rate-tool").forEach(startRateTool);

// Plotly measures its labels, so it waits for their typeface.
document.fonts.ready.then(() => {
  const inView = new IntersectionObserver(
    (entries) => entries.forEach((entry) => entry.isIntersecting && draw(entry.target)),
    { rootMargin: "400px" },
  );
  document.querySelectorAll("figure").forEach((figure) => inView.observe(figure));
  drawAll(document);
});
