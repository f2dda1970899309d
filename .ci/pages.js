// Runs in an open page or SVG file, and lists what a reader would find wrong with it.
() => {
  const faults = [];
  const root = document.documentElement;
  for (const folded of document.querySelectorAll("details")) folded.open = true;
  if (document.querySelector("parsererror")) faults.push("malformed XML");
  if (document.querySelector("script:not([nonce]), img, iframe, a, b")) faults.push("text became markup");
  if (root.tagName === "HTML" && root.scrollWidth > innerWidth) faults.push("scrolls sideways");

  const charts = [...document.querySelectorAll("svg[role=img]")].filter((chart) => chart.getClientRects().length);
  if (charts.length === 0) faults.push("no figure");
  for (const panels of document.querySelectorAll(".panels")) {
    const [whole, last] = [panels, charts.findLast((chart) => panels.contains(chart))].map((part) =>
      part.getBoundingClientRect(),
    );
    if (whole.right - last.right > whole.width / 3) faults.push("a row of figures is half empty");
  }
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;

  for (const chart of charts) {
    const fault = (what) => faults.push(`${chart.getAttribute("aria-label").slice(0, 60)}: ${what}`);
    const frame = chart.getBoundingClientRect();
    if (frame.width < 300 || frame.height < 60) fault("too small");

    // Axes and level sets are grey, so anything coloured is data.
    const grey = (colour) => /^(none|#(..)\2\2)$/.test(colour ?? "none");
    const marks = [...chart.querySelectorAll("polyline, polygon, circle")].filter(
      (mark) => !grey(mark.getAttribute("stroke")) || !grey(mark.getAttribute("fill")),
    );
    if (!marks.some((mark) => mark.getBBox().width + mark.getBBox().height > 0)) fault("no data");

    const texts = [...chart.querySelectorAll("text")].map((text) => ({
      words: text.textContent.trim(),
      box: text.getBoundingClientRect(),
      size: text.getAttribute("font-size") * Math.hypot(text.getCTM().a, text.getCTM().b),
    }));
    if (texts.length < 4) fault("no labels");
    texts.forEach(({ words, box, size }, k) => {
      if (size < 10.5) fault(`"${words}" is ${size.toFixed(1)} px tall`);
      const beyond = [frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom];
      if (Math.max(...beyond) > 1) fault(`"${words}" is cut off`);
      const other = texts.slice(0, k).find((earlier) => overlap(earlier.box, box));
      if (other) fault(`"${words}" overlaps "${other.words}"`);
    });
  }
  return faults;
}
