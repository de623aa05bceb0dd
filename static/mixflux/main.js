// Every page works without this; it adds plots, pickers and live results.

import { watch } from "./jobs.js";
import { makeLive } from "./live.js";
import { makePicker } from "./picker.js";
import { drawPlots } from "./plots.js";

document.querySelectorAll("[data-picker]").forEach(makePicker);
document.querySelectorAll("form[data-live]").forEach(makeLive);
document.querySelectorAll("[data-watches]").forEach(watch);
drawPlots();

document.addEventListener("click", async ({ target }) => {
  if (!target.dataset?.copies) return;
  const source = document.getElementById(target.dataset.copies);
  getSelection().selectAllChildren(source);
  // There is no clipboard on plain HTTP; the text is then selected, ready for Ctrl-C.
  await navigator.clipboard?.writeText(source.textContent).then(() => (target.textContent = "Copied"), () => {});
});
