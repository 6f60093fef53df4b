"use strict";
(() => {
  const root = document.currentScript.previousElementSibling;
  const run = JSON.parse(root.dataset.run);
  const { levels, times } = run;
  const storeys = levels.length - 1, last = times.length - 1;
  const part = (selector) => root.querySelector(selector);
  const set = (element, attributes) => Object.entries(attributes).forEach((pair) => element.setAttribute(...pair));
  const path = (points) => "M" + points.map((point) => point.map((value) => value.toFixed(3))).join("L");
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-12);

  function add(parent, tag, attributes, text = "") {
    const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    set(element, attributes);
    element.textContent = text;
    return element;
  }

  // Each state has a shape of its own, so that they differ in grey too.
  const MARKS = {
    yielded: { d: "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0", fill: "#ffe08a" },
    cracked: { d: "M-4.5-4.5h9v9h-9z", fill: "#ffffff" },
    buckled: { d: "M0-6.5L6 4.5H-6z", fill: "#56b4e9" },
    "past its peak": { d: "M0-7L6 0L0 7L-6 0z", fill: "#d55e00" },
    failed: { d: "M0-3L4-7L7-4L3 0L7 4L4 7L0 3L-4 7L-7 4L-3 0L-7-4L-4-7z", fill: "#1f2933" },
  };
  const EDGE = { stroke: "#1f2933", "stroke-width": 1 };
  root.querySelectorAll(".key svg").forEach((key) => add(key, "path", { ...MARKS[key.dataset.state], ...EDGE }));

  const sways = run.sways.map((row) => [0, ...row.map((value) => value * run.step)]);
  const drifts = sways.map((row) => row.slice(1).map((top, at) => (top - row[at]) / (levels[at + 1] - levels[at])));
  const soFar = [];
  drifts.forEach((row, at) => soFar.push(row.map((drift, n) => Math.max(Math.abs(drift), at ? soFar[at - 1][n] : 0))));

  const [left, right] = run.span;
  const reach = run.magnification * largest(sways.map(largest));
  const scale = Math.min(520 / (right - left + 2 * reach), 300 / levels[storeys]);
  const ground = 34 + scale * levels[storeys], pen = Math.min(1, Math.max(0.3, 12 / storeys));
  const up = (y) => ground - scale * y;
  part(".frame").setAttribute("viewBox", `0 0 540 ${ground + 12}`);
  part(".drifts").setAttribute("viewBox", `0 0 240 ${ground + 12}`);

  function placed([x, y], row) {
    const above = Math.max(1, levels.findIndex((level) => level >= y - 1e-3));
    const share = (y - levels[above - 1]) / (levels[above] - levels[above - 1]);
    const sway = row ? row[above - 1] + share * (row[above] - row[above - 1]) : 0;
    return [270 + scale * (x - (left + right) / 2 + run.magnification * sway), up(y)];
  }

  function frameView(svg) {
    svg.style.setProperty("--pen", pen);
    const outline = (pieces, row) => pieces.map(([, corners]) => path(corners.map((at) => placed(at, row)))).join("");
    add(svg, "path", { class: "rest", d: outline(run.pieces.filter(([, corners]) => corners.length === 2)) });
    const layers = [...new Set(run.pieces.map(([kind]) => kind))].map((kind) => [
      add(svg, "path", { class: kind }), run.pieces.filter(([own]) => own === kind),
    ]);
    add(svg, "path", { class: "axis", d: `M0 ${ground}H540` });
    for (const x of run.feet) {
      add(svg, "path", { class: "foot", d: path([placed([x, 0])]) + (run.pinned ? "l6 9h-12z" : "h7v5h-14v-5z") });
    }
    const marks = run.marks.map(() => add(svg, "path", { class: "mark", ...EDGE }));
    return (at) => {
      layers.forEach(([layer, pieces]) => set(layer, { d: outline(pieces, sways[at]) }));
      run.marks.forEach(([point, events], index) => {
        const [, state] = events.filter(([time]) => time <= times[at]).pop() ?? [];
        const transform = `translate(${placed(point, sways[at])}) scale(${Math.min(1, pen * 1.1, scale / 14 + 0.2)})`;
        set(marks[index], { ...(MARKS[state] ?? { d: "" }), transform, "data-state": state ?? "" });
      });
    };
  }

  function driftView(svg) {
    const width = 80 / largest(soFar[last]);
    add(svg, "text", { x: 95, y: 22, "text-anchor": "middle" }, "Storey drift (%)");
    add(svg, "text", { x: 236, y: 22, "text-anchor": "end" }, "Largest so far");
    const rows = levels.slice(1).map((top, n) => {
      const room = scale * (top - levels[n]), height = Math.min(0.7 * room, 22), middle = up(top) + room / 2;
      const box = { y: middle - height / 2, height }, words = { y: middle + 4, "text-anchor": "end" };
      const labelled = n % Math.ceil(13 / room) === 0;
      if (labelled) add(svg, "text", { ...words, x: 8 }, n + 1);
      const label = add(svg, "text", { ...words, x: 220, visibility: labelled ? "visible" : "hidden" });
      return [add(svg, "rect", { ...box, class: "so-far" }), add(svg, "rect", { ...box, class: "now" }), label];
    });
    add(svg, "path", { class: "axis", d: `M95 ${up(levels[storeys])}V${ground}` });
    return (at) => rows.forEach(([envelope, bar, label], n) => {
      const drift = drifts[at][n], most = soFar[at][n];
      set(envelope, { x: 95 - width * most, width: 2 * width * most });
      set(bar, { x: 95 + width * Math.min(drift, 0), width: width * Math.abs(drift) });
      label.textContent = (100 * most).toFixed(2);
    });
  }

  function recordView(svg) {
    const strongest = largest(run.ground), end = times[last] || 1, across = (time) => (780 * time) / end;
    add(svg, "text", { x: 0, y: 12 }, `Ground acceleration, up to ${strongest.toPrecision(2)} g`);
    add(svg, "path", { class: "trace", d: path(run.ground.map((g, at) => [across(times[at]), 52 - (34 * g) / strongest])) });
    const tick = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100].find((size) => end / size <= 12) ?? end / 10;
    for (let n = 0; n * tick < 0.96 * end; n++) {
      add(svg, "text", { x: across(n * tick), y: 100, "text-anchor": n ? "middle" : "start" }, `${+(n * tick).toFixed(1)} s`);
    }
    const cursor = add(svg, "path", { class: "cursor" });
    svg.onclick = (event) => {
      const box = svg.getBoundingClientRect();
      rest(instant((end * (event.clientX - box.left)) / box.width));
    };
    return (at) => set(cursor, { d: `M${across(times[at])} 17V87` });
  }

  const views = [frameView(part(".frame")), driftView(part(".drifts")), recordView(part(".record"))];
  const slider = part("input"), button = part(".play");
  const instant = (time) => (time >= times[last] ? last : times.findIndex((each) => each >= time));
  let timer = 0;

  function show(at) {
    views.forEach((view) => view(at));
    slider.value = at;
    const drift = largest(drifts[at]), storey = drifts[at].findIndex((each) => Math.abs(each) === drift) + 1;
    const roof = (Math.abs(sways[at][storeys]) / run.unit[1]).toFixed(run.unit[1] > 0.005 ? 1 : 0);
    const worst = storey ? `, and storey ${storey} has the largest drift, ${(100 * drift).toFixed(2)} %` : "";
    part("output").textContent = `At ${times[at].toFixed(2)} s the roof has swayed ${roof} ${run.unit[0]}${worst}.`;
    slider.setAttribute("aria-valuetext", `${times[at].toFixed(2)} s`);
  }

  function rest(at) {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
    show(at);
  }

  function play(from) {
    let time = times[from], before = performance.now();
    button.textContent = "Pause";
    timer = setInterval(() => {
      const now = performance.now();
      // A hidden tab's timer is slowed, and the run should not leap ahead meanwhile.
      time += (Math.min(now - before, 200) / 1000) * part("select").value;
      before = now;
      (time >= times[last] ? rest : show)(instant(time));
    }, 20);
  }

  slider.max = last;
  slider.oninput = () => rest(+slider.value);
  part(".peak").onclick = () => rest(run.peak);
  // From the opening picture or the end, start again; from anywhere else, go on.
  button.onclick = () => (timer ? rest(+slider.value) : play([last, run.peak].includes(+slider.value) ? 0 : +slider.value));
  addEventListener("beforeprint", () => timer && rest(run.peak));
  show(run.peak);
  if ("autoplay" in root.dataset && !matchMedia("(prefers-reduced-motion: reduce)").matches) play(0);
})();
