// Follows a running fit until it ends.

import { replaceKeepingPlots } from "./plots.js";

const PAUSE = 400; // ms

export async function watch(container) {
  while (container.querySelector("[data-open]")) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    const response = await fetch(`${location.pathname}?fragment=1`).catch(() => null);
    if (!response?.ok) continue;
    const html = await response.text();
    const running = new DOMParser().parseFromString(html, "text/html").querySelector("[data-open]");
    if (!running) return replaceKeepingPlots(container, html);
    // Only what changes, so that the Cancel button keeps the focus and never misses a click.
    container.querySelector("progress").value = running.querySelector("progress").value;
    container.querySelector("[data-message]").textContent = running.querySelector("[data-message]").textContent;
    container.querySelector(".tag").replaceWith(running.querySelector(".tag"));
  }
}
