// Find an area, and show its sheet. FINDER_DATA comes from finder.py. Names only ever become text nodes.
(async () => {
  "use strict";
  const library = Object.assign(document.createElement("script"), { src: new URL("plotly.later.js", document.currentScript.src), charset: "utf-8" });
  // The charts' library takes longer to start than all the rest, so the search and the figures do not wait for it.
  addEventListener("load", () => setTimeout(() => document.head.append(library)));
  const compressed = atob(FINDER_DATA), bytes = new Uint8Array(compressed.length).map((_, at) => compressed.charCodeAt(at));
  const FINDER = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  const { words, past, ahead, variants, groups, places, tests } = FINDER;
  const japanese = FINDER.lang === "ja", last = past.at(-1), end = ahead.at(-1);
  const FEW_BIRTHS = 20, MOST_HITS = 12, FINGERTIP = 28, PAPER_HEIGHT = 1030;
  const INK = "#1a1a1a", BLUE = "#0072b2", GREY = "#808080", ORANGE = "#d55e00", BAND = "rgba(0,114,178,.16)";
  const OTHERS = [["#009e73", "solid"], ["#b07800", "dashdot"], ["#b4558a", "dot"], [GREY, "longdash"]];
  const LIMITS = [-70, -55, -40, -25, -10, 10];
  const SHADES = ["#8c3b06", "#c4661f", "#e69a52", "#f5c894", "#fbe8cf", "#dfe6ea", "#6fb0d6"];

  // Words and numbers

  const say = (key, values = {}) => words[key].replace(/\{(\w+)\}/g, (_, name) => values[name] ?? FINDER.nouns[name]);
  const sentences = (...parts) => parts.filter(Boolean).join(japanese ? "" : " ");
  const rounded = (value, digits) => Math.round(value * 10 ** digits + 1e-6) / 10 ** digits;
  const formats = [0, 1, 2].map((digits) => new Intl.NumberFormat("en", { minimumFractionDigits: digits }));
  const number = (value, digits = 0) => (value == null ? "–" : formats[digits].format(rounded(value, digits)));
  const range = (from, to) => (from == null ? "–" : say("range", { from: number(from), to: number(to) }));
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const recentSpan = say("span", { from: past.at(-FINDER.recent), to: last });

  function change(now, before) {
    const percent = Math.round(Math.abs(100 * (now / before - 1)));
    return say(percent ? (now < before ? "fewer" : "greater") : "same", { percent });
  }

  function element(tag, attributes, ...children) {
    const drawn = ["svg", "path", "title"].includes(tag);
    const made = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
      else made.setAttribute(name, value);
    }
    made.append(...children.flat().filter(Boolean));
    return made;
  }
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);
  const option = (value, text) => element("option", { value }, text);

  // Data

  function unpack(text) {
    const numbers = [];
    for (let at = 0, total = 0, step = 0, scale = 1; at < text.length; at++) {
      const letter = text.charCodeAt(at) - 63;
      step += (letter & 31) * scale;
      scale *= 32;
      if (letter >= 32) continue;
      numbers.push((total += step % 2 ? -(step + 1) / 2 : step / 2));
      step = 0, scale = 1;
    }
    return numbers;
  }

  /** `seen` and each of `futures` hold a list by year for each measure. */
  function figures(place) {
    if (place.figures) return place.figures;
    const numbers = unpack(place.values);
    let at = 0;
    const take = (years) => Object.fromEntries(Object.entries(FINDER.parts).map(
      ([key, parts]) => [key, numbers.slice(at, (at += years.length)).map((value) => (value < 0 ? null : value / parts))]));
    const seen = take(past), futures = variants.map(() => take(ahead));
    return (place.figures = { seen, futures, recent: sum(seen.births.slice(-FINDER.recent)) / FINDER.recent });
  }

  const hasFew = (place) => Math.min(figures(place).recent, figures(place).seen.births.at(-1)) < FEW_BIRTHS;
  const byCode = new Map(places.map((place) => [place.code, place]));
  const groupOf = new Map(groups.map((group) => [group.code, Object.assign(group, { places: [] })]));
  for (const place of places) groupOf.get(place.group).places.push(place);
  const state = { place: null, variant: 0, group: groups.length === 1 ? groups[0] : null, wide: false };

  // Searching

  // Spellings that differ between writers: Ōsaka and Oosaka, Nambu and Nanbu, 茅ヶ崎 and 茅ケ崎.
  const ALIKE = { ヶ: "ケ", ヵ: "ケ", が: "ケ", 龍: "竜", 檜: "桧", 﨑: "崎", 諫: "諌", 竈: "釜", 惠: "恵", 條: "条", 舘: "館" };
  const fold = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").normalize("NFC").toLowerCase()
    .replace(/[\s\-'’.,、・]/g, "").replace(/./g, (letter) => ALIKE[letter] ?? letter)
    .replace(/o[ou]/g, "o").replace(/uu/g, "u").replace(/m(?=[bp])/g, "n");

  function keys(place) {
    const group = groupOf.get(place.group), names = [place.name, place.other];
    return (place.keys ??= {
      names: names.map(fold),
      stems: names.map((name) => fold(name.replace(/-\w+$|[市区町村]$/, ""))),
      within: group ? [group.name, group.other].map(fold) : [],
      code: fold(place.code),
      remark: fold(place.remark),
    });
  }

  // Kana from ぁ to ん, so that a reading finds a name before the input method has converted it.
  const SOUNDS = `a a i i u u e e o o ka ga ki gi ku gu ke ge ko go sa za shi ji su zu se ze so zo ta da chi ji * tsu zu te de to do
    na ni nu ne no ha ba pa hi bi pi fu bu pu he be pe ho bo po ma mi mu me mo ^a ya ^u yu ^o yo ra ri ru re ro wa wa i e o n`.split(/\s+/);
  const romanised = (text) => text.replace(/[ぁ-んァ-ン]/g, (kana) => SOUNDS[(kana.charCodeAt(0) - 0x3041) % 0x60])
    .replace(/(sh|ch|j)i\^/g, "$1").replace(/i\^/g, "y").replace(/\*c/g, "tc").replace(/\*(.?)/g, "$1$1");

  function search(text) {
    const typed = text.normalize("NFKC"), found = new Set([typed, romanised(typed)].flatMap((one) => matches(one, false)));
    return found.size ? [...found] : matches(typed, true);
  }

  function matches(text, loosely) {
    const query = fold(text), parts = text.split(/[\s,、]+/).map(fold).filter(Boolean);
    // A spreadsheet drops a code's leading zero, and the long form ends in a check digit.
    const codes = /^\d+$/.test(query) ? [query, `0${query}`] : [query];
    if (codes[1]) codes.push(...codes.filter((code) => code.length === 6).map((code) => code.slice(0, 5)));
    const direct = [
      ({ code }) => code === query,
      ({ code, names, stems }) => codes.includes(code) || names.includes(query) || stems.includes(query),
      ({ code, names }) => [code, ...names].some((name) => name.startsWith(query)),
      ({ within }) => within.includes(query),
      ({ names }) => names.some((name) => name.includes(query)),
      ({ names, within }) => parts.every((part) => within.some((w) => w.startsWith(part) || names.some((name) => (w + name).startsWith(part)))
        || names.some((name) => name.includes(part))),
    ];
    // Failing those: a place within an address or a ward's name, or a former name in a remark.
    const indirect = [
      ({ names }) => names.some((name) => name && query.includes(name)),
      ({ stems }) => stems.includes(parts[0]),
      ({ remark }) => remark.includes(query),
    ];
    const ranked = (rules) => [...places, ...FINDER.leftOut]
      .map((place) => [rules.findIndex((rule) => rule(keys(place))), place]).filter(([rank]) => rank >= 0)
      .sort(([a, one], [b, other]) => a - b || (other.population ?? 0) - (one.population ?? 0)).map(([, place]) => place);
    return query ? ranked(loosely ? indirect : direct) : [];
  }

  const hits = element("ul", { id: "finder-hits", role: "listbox", "aria-label": say("search"), hidden: "", onmousedown: (event) => event.preventDefault() });
  const status = element("p", { class: "status", role: "status" });
  const box = element("input", {
    id: "finder-search", type: "search", role: "combobox", autocomplete: "off", spellcheck: "false", autocapitalize: "off",
    "aria-controls": hits.id, "aria-autocomplete": "list", "aria-expanded": "false",
    oninput: () => offer(search(box.value)), onfocus: () => box.select(), onblur: () => offer([], true), onkeydown: steer,
  });
  let active = 0;

  function offer(found, quietly = false) {
    hits.replaceChildren(...found.slice(0, MOST_HITS).map((place, at) => {
      const known = byCode.get(place.code) === place;
      const detail = [place.other !== place.name && place.other, groupOf.get(place.group)?.name, place.code, !known && place.remark];
      return element("li", { id: `finder-hit-${at}`, role: "option", "aria-disabled": !known, onclick: () => known && go(place) },
        element("b", {}, place.name), " ", element("small", {}, detail.filter(Boolean).join(" · ")));
    }));
    if (found.length > MOST_HITS) hits.append(element("li", { role: "presentation" }, element("small", {}, say("more", { count: number(found.length - MOST_HITS) }))));
    hits.hidden = !found.length;
    box.setAttribute("aria-expanded", !hits.hidden);
    if (!quietly) status.textContent = !found.length && box.value.trim() ? words.nothing_found : "";
    activate(0);
  }

  function activate(at) {
    const options = hits.querySelectorAll("[role=option]");
    active = options.length && (at + options.length) % options.length;
    options.forEach((one, place) => one.setAttribute("aria-selected", place === active));
    box.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  }

  function steer(event) {
    if (event.isComposing || event.keyCode === 229) return; // these keys belong to the Japanese input method
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (hits.hidden && (step || event.key === "Enter")) offer(search(box.value));
    else if (step) activate(active + step), hits.children[active].scrollIntoView({ block: "nearest" });
    else if (event.key === "Enter") hits.children[active].click();
    else if (event.key === "Escape" && !hits.hidden) offer([], true);
    else return;
    event.preventDefault();
  }

  // The lists and the map

  const groupList = element("select", { id: "finder-group", onchange: () => look(groupOf.get(groupList.value)) },
    option("", words.choose), groups.map((group) => option(group.code, group.name)));
  // Arrow keys change a closed list's value, so the focus stays in it until Enter.
  let browsing = false;
  const pick = () => placeList.value && go(byCode.get(placeList.value), !browsing);
  const placeList = element("select", {
    id: "finder-place", onchange: pick, onpointerdown: () => (browsing = false),
    onkeydown: (event) => {
      browsing = event.key !== "Enter";
      if (!browsing && placeList.value) event.preventDefault(), pick();
    },
  });
  const map = element("div", { class: "map" });

  function outline(shape) {
    if (shape.outline) return shape.outline;
    const rings = shape.rings.map(unpack).map((ring) => [ring.slice(0, ring.length / 2), ring.slice(ring.length / 2)]);
    const boxes = rings.map(([x, y]) => [Math.min(...x), Math.min(...y), Math.max(...x), Math.max(...y)]);
    const path = rings.map(([x, y]) => `M${x.map((one, at) => `${one} ${y[at]}`).join("L")}Z`).join("");
    return (shape.outline = { path, whole: around(boxes), main: boxes.reduce((a, b) => (extent(b) > extent(a) ? b : a)) });
  }
  const around = (boxes) => [0, 1, 2, 3].map((side) => (side < 2 ? Math.min : Math.max)(...boxes.map((one) => one[side])));
  const extent = ([left, top, right, bottom]) => Math.max(right - left, bottom - top);
  const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

  /** Without the far islands, which would leave the rest too small to click. */
  function core(shapes) {
    const centres = shapes.map(outline).map(({ main }) => [(main[0] + main[2]) / 2, (main[1] + main[3]) / 2]);
    const [x, y] = [0, 1].map((axis) => median(centres.map((centre) => centre[axis])));
    const distances = centres.map((centre) => Math.hypot(centre[0] - x, centre[1] - y)), limit = 4 * median(distances);
    return shapes.filter((_, at) => distances[at] <= limit);
  }

  function shade(members) {
    const all = members.map(figures), before = sum(all.map((one) => one.recent));
    const percent = 100 * (sum(all.map((one) => one.futures[state.variant].births.at(-1))) / before - 1);
    const step = LIMITS.filter((limit) => percent >= limit).length;
    return { fill: before ? SHADES[step] : "#bbb", stroke: step < 2 ? "#ffe9d2" : "#5c5147" };
  }

  function look(group, wide = false) {
    Object.assign(state, { group, wide });
    groupList.value = group?.code ?? "";
    if (placeList.group !== group) {
      placeList.replaceChildren(option("", words.choose), ...(group?.places ?? []).map((place) => option(place.code, place.name)));
    }
    Object.assign(placeList, { group, disabled: !group, value: state.place && state.place.group === group?.code ? state.place.code : "" });
    const drawn = (all) => all.filter((shape) => shape.rings.length);
    const level = group ?? (drawn(groups).length ? null : { places }); // a study may outline its areas alone
    drawMap(drawn(level?.places ?? groups), level);
  }

  function drawMap(shapes, level) {
    const { group, place } = state, tools = [], hadFocus = map.contains(document.activeElement);
    if (group && groups.length > 1) tools.push(button(say("back"), () => look(null)));
    if (!shapes.length) return map.replaceChildren();
    let frame = around(shapes.map((shape) => outline(shape).whole));
    const near = core(shapes), close = around(near.map((shape) => outline(shape).main));
    if (group && extent(close) < 0.7 * extent(frame)) {
      const outlying = shapes.includes(place) && !near.includes(place), wide = state.wide !== outlying;
      tools.push(button(words[wide ? "close" : "wide"], () => look(group, !state.wide)));
      if (!wide) frame = close;
    }
    const margin = 0.04 * extent(frame);
    const viewBox = [frame[0] - margin, frame[1] - margin, frame[2] - frame[0] + 2 * margin, frame[3] - frame[1] + 2 * margin].join(" ");
    const pointed = element("span", { class: "pointed" }, group?.name);
    // Large shapes first, so that a place inside another is not painted over.
    const paths = shapes.sort((a, b) => extent(outline(b).main) - extent(outline(a).main)).map((shape) => element("path", {
      d: outline(shape).path, ...shade(shape.places ?? [shape]), "data-code": shape.code, onpointerenter: () => (pointed.textContent = shape.name),
    }, element("title", {}, shape.name)));
    // An island is smaller than a fingertip, so a click in the sea takes the shape that is near.
    function choose({ target, currentTarget, clientX, clientY }) {
      const distance = (shape) => {
        const [left, top, right, bottom] = outline(shape).main;
        const centre = new DOMPoint((left + right) / 2, (top + bottom) / 2).matrixTransform(currentTarget.getScreenCTM());
        return Math.hypot(centre.x - clientX, centre.y - clientY);
      };
      const shape = shapes[paths.indexOf(target)] ?? shapes.filter((one) => distance(one) < FINGERTIP).sort((a, b) => distance(a) - distance(b))[0];
      if (shape) level ? go(shape) : look(shape);
    }
    if (shapes.includes(place)) paths.push(element("path", { d: outline(place).path, class: "chosen" }));
    const absent = level ? level.places.length - shapes.length : 0;
    const limit = (at) => (at ? String(LIMITS[at - 1]).replace("-", "−").replace(/^\d/, "+$&") : "");
    map.replaceChildren(
      element("div", { class: "tools" }, tools, pointed),
      element("svg", { viewBox, role: "img", "aria-label": say("map"), onclick: choose, onpointerleave: () => (pointed.textContent = group?.name ?? "") }, paths),
      element("div", { class: "scale", "aria-hidden": true }, SHADES.map((colour, at) => element("span", { style: `border-color:${colour}` }, element("i", {}, limit(at))))),
      element("p", {}, say("map_key", { year: end, span: recentSpan, variant: variants[state.variant].name }),
        FINDER.simulated && ` · ${words.simulated}`, absent > 0 && element("span", {}, say("off_map", { count: absent })),
        !group && FINDER.mapSource && element("span", {}, say("map_source", { source: FINDER.mapSource })),
        !group && FINDER.mapRemark),
    );
    if (hadFocus) (tools.at(-1) ?? groupList).focus({ preventScroll: true });
  }

  // Charts

  const inert = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`); // Plotly reads tags in names
  const line = (name, x, y, color, dash, width, more = {}) => ({ name, x, y, mode: "lines", line: { color, dash, width }, ...more });
  const dots = (name, y, size) => line(name, past, y, INK, "solid", 1.5, { mode: "lines+markers", marker: { size, color: INK } });
  const unlisted = { showlegend: false, hoverinfo: "skip" };
  let charts = [];

  function chart(name, traces, digits, description, fromZero = true) {
    const plot = element("div", { class: `plot ${name}`, role: "img", "aria-label": description });
    const key = traces.filter((trace) => trace.showlegend !== false).reverse().map((trace) => element("span", {},
      element("i", trace.fill ? { class: "band" } : { class: trace.line.dash, style: `color:${trace.line.color};border-width:${Math.ceil(trace.line.width)}px` }), trace.name));
    const labelled = traces.map((trace) => ({
      text: trace.y.map((value) => number(value, digits)), hoverinfo: "x+text+name", ...trace, name: inert(trace.name),
    }));
    charts.push({ plot, traces: labelled, digits, fromZero, large: name === "births" });
    return [element("div", { class: "key" }, key), plot];
  }

  function drawCharts() {
    if (!window.Plotly) return;
    const printing = root.classList.contains("paper");
    for (const { plot, traces, digits, fromZero, large } of charts) {
      const { clientWidth: width, clientHeight: height } = plot;
      const top = Math.max(...traces.flatMap((trace) => trace.y));
      const note = (text, xanchor, xshift) => ({ text, xanchor, xshift, x: last + 0.5, y: 1, yref: "paper", yanchor: "bottom", showarrow: false, font: { color: "#555" } });
      Plotly.react(plot, traces, {
        width, height, showlegend: false, dragmode: false, hovermode: "x unified", hoverlabel: { namelength: -1, bgcolor: "white" },
        margin: { l: 16 + 7 * Math.max(number(top, digits).length, 2), r: 16, t: 18, b: 22 },
        font: { family: getComputedStyle(plot).fontFamily, size: printing ? 10 : 12, color: INK },
        xaxis: { range: [past[0] - 0.6, end + 0.4], fixedrange: true, showgrid: false, ticks: "outside", ticklen: 3, showline: true, linecolor: GREY, tickformat: "d", tickangle: 0, dtick: width > 500 ? 5 : 10 },
        yaxis: { fixedrange: true, ticklabelstandoff: 4, gridcolor: "#e2e2e2", zeroline: false, nticks: large ? 7 : 5, rangemode: fromZero ? "tozero" : "nonnegative", tickformat: digits ? ".2f" : ",", ...(!digits && top < 6 && { dtick: 1 }) },
        shapes: [{ type: "rect", x0: last + 0.5, x1: end + 0.4, y0: 0, y1: 1, yref: "paper", layer: "below", fillcolor: "rgba(0,0,0,.035)", line: { width: 0 } }],
        annotations: [note(words[large ? "observed" : "estimated"], "right", -2), note(words.projected, "left", 2)],
      }, { displayModeBar: false });
    }
  }

  function birthsChart({ seen, futures }, description) {
    const own = futures[state.variant], style = (at) => OTHERS.at((at - 1) % OTHERS.length);
    const rest = variants.map((variant, at) => line(variant.name, ahead, futures[at].births, ...style(at), 1.2));
    return chart("births", [
      line("", ahead, own.low80, BAND, "solid", 0, unlisted),
      line(words.band80, ahead, own.high80, BAND, "solid", 0, { fill: "tonexty", fillcolor: BAND, text: own.low80.map((low, at) => range(low, own.high80[at])) }),
      ...rest.filter((_, at) => at !== state.variant).reverse(),
      line(variants[state.variant].name, ahead, own.births, BLUE, "dash", 2.8),
      dots(words.observed, seen.births, 6),
    ], 0, description);
  }

  function tfrChart(place, { seen, futures }) {
    const group = groupOf.get(place.group), theirs = group.tfr.map((course) => course.map((value) => (value < 0 ? null : value)));
    const period = ([name, from, to]) => (from && from !== to ? say("span", { from, to }) : name);
    const official = place.published.map((one) => say("bracketed", { text: number(one[3], 2), detail: period(one) }));
    const text = sentences(
      say("say_tfr", { year: last, own: number(seen.tfr.at(-1), 2), within: group.name, theirs: number(theirs[0].at(-1), 2) }),
      official.length && say("say_published", { name: place.name, figures: official.join(japanese ? "、" : ", ") }));
    const levels = past.map((year) => place.published.findLast(([, from, to]) => from <= year && year <= to));
    const periods = [...new Set(levels)].filter(Boolean);
    return [...chart("minor", [
      line(group.name, past, theirs[0], GREY, "solid", 1.5),
      line(group.name, ahead, theirs[state.variant + 1], GREY, "dash", 1.5, { showlegend: false }),
      ...periods.map((one, at) => line(words.official_figure, past, levels.map((level) => (level === one ? one[3] : null)), ORANGE, "solid", 4,
        { showlegend: !at, mode: one[1] === one[2] ? "markers" : "lines" })),
      line(place.name, ahead, futures[state.variant].tfr, BLUE, "dash", 2, { showlegend: false }),
      dots(place.name, seen.tfr, 4),
    ], 2, text, false), element("p", {}, text)];
  }

  function womenChart({ seen, futures }) {
    const own = futures[state.variant].women;
    const text = say("say_women_ends", { first: last, from: number(seen.women.at(-1)), year: end, to: number(own.at(-1)) });
    const traces = [line(variants[state.variant].name, ahead, own, BLUE, "dash", 2), dots(words.estimated, seen.women, 4)];
    return [...chart("minor", traces, 0, text), element("p", {}, text)];
  }

  // The sheet

  function findings(place, { seen, futures, recent }) {
    const own = futures[state.variant], few = hasFew(place), [before, now] = [seen.births[0], seen.births.at(-1)];
    const [women, womenThen] = [seen.women.at(-1), own.women.at(-1)], span = recentSpan, first = past[0];
    return sentences(
      say(few ? "say_few" : before && first < last ? "say_past" : "say_last",
        { name: place.name, count: number(now), year: last, first, change: change(now, before), mean: number(recent, 1), span }),
      own.births.at(-1) != null && say(few ? "say_ahead_few" : "say_ahead", {
        under: variants[state.variant].under.replace(/^./, (letter) => letter.toUpperCase()),
        count: number(own.births.at(-1)), year: end, span,
        range: range(own.low80.at(-1), own.high80.at(-1)), change: change(own.births.at(-1), recent),
      }),
      women && womenThen != null && say("say_women", { year: end, count: number(womenThen), change: change(womenThen, women), first: last }));
  }

  function trust(place) {
    const [projected, actual] = tests.areas[place.code] ?? [], alike = tests.sizes[place.size];
    if (actual == null) return "";
    const upper = FINDER.sizes.find((limit) => limit > place.size);
    const people = (count) => (!japanese ? number(count) : count >= 1e4 ? `${count / 1e4}万` : `${count / 1e3}千`);
    const size = say(!upper ? "size_over" : place.size ? "size_between" : "size_under", { from: people(place.size), to: upper && people(upper) });
    return sentences(
      say("say_test", { span: say("span", tests), projected: number(projected), actual: number(actual) }),
      alike && say("say_class", { size, error: number(100 * alike.error), held: number(100 * alike.held) }));
  }

  function tiles({ seen, futures }) {
    const own = futures[state.variant];
    const tile = (year, kind, count, detail) => element("div", { class: kind },
      element("span", {}, `${say("in_year", { year })} ${words[kind]}`), element("b", {}, say("persons", { count: number(count) })), element("span", {}, detail));
    return element("div", { class: "tiles" }, tile(last, "observed", seen.births.at(-1), words.births_plain), FINDER.milestones.map((year) => {
      const at = ahead.indexOf(year);
      return tile(year, "projected", own.births[at], `${words.band80} ${range(own.low80[at], own.high80[at])}`);
    }));
  }

  function tables({ seen, futures }) {
    function table(kind, caption, years, values, from, to) {
      const banded = kind === "projected";
      const headings = [words.year, words.births_plain, banded && words.band80, words.tfr_column, words.women_column].filter(Boolean);
      const cells = (at) => [number(values.births[at]), banded && range(values.low80[at], values.high80[at]), number(values.tfr[at], 2), number(values.women[at])];
      return element("table", { class: kind }, element("caption", {}, caption),
        element("thead", {}, element("tr", {}, headings.map((text) => element("th", { scope: "col" }, text)))),
        element("tbody", {}, years.slice(from, to).map((year, at) => element("tr", {}, element("th", { scope: "row" }, String(year)),
          cells(from + at).filter(Boolean).map((text) => element("td", {}, text))))));
    }
    const half = Math.ceil(ahead.length / 2), caption = say("bracketed", { text: words.projected, detail: variants[state.variant].name });
    return element("div", { class: "years", style: `--rows:${Math.max(half, past.length)}` },
      table("observed", words.past_caption, past, seen, 0),
      [[0, half], [half]].filter(([from]) => from < ahead.length).map((part) => table("projected", caption, ahead, futures[state.variant], ...part)));
  }

  function csv(place) {
    const { seen, futures } = figures(place), unit = (text) => `${text}${japanese ? "" : " "}${words.unit_persons}`;
    const rows = [[words.area, words.Group, words.Area, words.year, words.births_kind, words.variant, unit(words.births_plain),
      unit(words.low80), unit(words.high80), words.tfr, unit(words.women_plain), words.note]];
    const add = (years, values, kind, variant, note) => years.forEach((year, at) => rows.push([
      place.code, groupOf.get(place.group).name, place.name, year, kind, variant,
      ...Object.keys(FINDER.parts).map((key) => (values[key][at] == null ? "" : rounded(values[key][at], key === "tfr" ? 2 : 0))),
      FINDER.simulated ? say("bracketed", { text: note, detail: words.simulated }) : note]));
    add(past, seen, words.observed, "", words.past_caption);
    variants.forEach((variant, at) => add(ahead, futures[at], words.projected, variant.name, words[variant.own ? "csv_own" : "csv_given"]));
    // An apostrophe keeps a name from being a formula; without the mark, Japanese Excel reads UTF-8 as CP932.
    const field = (cell) => (typeof cell === "number" || !cell ? cell : `"${cell.replace(/^\s*[=+\-@＝＋－＠]/, "'$&").replaceAll('"', '""')}"`);
    const file = new Blob(["\ufeff", ...rows.map((row) => `${row.map(field).join(",")}\r\n`)], { type: "text/csv" });
    const link = element("a", { href: URL.createObjectURL(file), download: `${place.code}_${place.name}.csv`.replace(/[^\p{L}\p{N}_.-]+/gu, "-") });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  async function copyLink({ target }) {
    try {
      await navigator.clipboard.writeText(location.href);
      target.textContent = words.copied;
    } catch {
      prompt(words.copy, location.href);
    }
  }

  const sheet = element("article", { id: "finder-sheet", hidden: "", "aria-labelledby": "finder-name" });
  const reportTitle = document.title;

  function drawSheet() {
    const { place } = state, variant = variants[state.variant];
    if (window.Plotly) charts.forEach(({ plot }) => Plotly.purge(plot));
    charts = [];
    sheet.hidden = !place;
    document.title = place ? `${place.name} – ${reportTitle}` : reportTitle;
    if (!place) return sheet.replaceChildren();
    const found = figures(place), group = groupOf.get(place.group), text = findings(place, found), tested = trust(place);
    const caveats = sentences(japanese ? place.remark.replaceAll("。 ", "。") : place.remark, hasFew(place) && words.few);
    const part = (heading, ...content) => element("div", { class: "part" }, element("h3", {}, heading, FINDER.simulated && element("small", {}, words.simulated)), ...content);
    const choice = element("select", { id: "finder-variant", onchange: () => {
      history.replaceState(null, "", address(place, choice.selectedIndex));
      follow(false);
      document.getElementById(choice.id).focus();
    } }, variants.map((one) => option(one.key, one.name)));
    choice.selectedIndex = state.variant;
    const notes = FINDER.notes.filter(([topic]) => topic !== "simulated");
    sheet.replaceChildren(...[
      element("div", { class: "head" },
        element("h2", { id: "finder-name", tabindex: -1 }, place.name, " ", place.other !== place.name && element("small", { lang: japanese ? "en" : "ja" }, place.other)),
        element("p", {}, element("a", { href: group.page }, group.name), element("span", {}, say("code", place)),
          element("span", {}, say(FINDER.count.kind, { count: number(place.population), year: FINDER.count.year })))),
      element("div", { class: "actions" }, element("label", {}, words.variant, choice),
        button(words.csv, () => csv(place)), button(words.print, () => print()), button(words.copy, copyLink)),
      FINDER.simulated && element("p", { class: "caveat" }, element("b", {}, say("topic", { topic: words.simulated })), FINDER.notes[0][2]),
      element("p", { class: "findings" }, text),
      caveats && element("p", { class: "caveat" }, element("b", {}, words.caveat), caveats),
      tiles(found),
      part(words.births_heading, birthsChart(found, text), element("p", { class: "standing" }, say(variant.own ? "own" : "given", { variant: variant.name }))),
      element("div", { class: "pair" }, part(words.topic_tfr, tfrChart(place, found)), part(words.women_heading, womenChart(found))),
      part(words.table_heading, tables(found)),
      tested && part(words.trust_heading, element("p", { class: "trust" }, tested)),
      element("div", { class: "notes" }, element("h3", {}, words.notes_heading),
        notes.map(([, heading, note]) => element("p", {}, element("b", {}, say("topic", { topic: heading })), note)), element("p", { class: "from" }, FINDER.imprint)),
      element("div", { class: "actions" }, button(`↑ ${say("another")}`, () => (root.scrollIntoView(), box.focus({ preventScroll: true })))),
    ].filter(Boolean));
    drawCharts();
  }

  // The address names the area, and after a slash any variant but the main one.

  const address = (place, at) => `#${encodeURIComponent(place.code)}${at ? `/${encodeURIComponent(variants[at].key)}` : ""}`;

  function go(place, leave = true) {
    const target = address(place, state.variant);
    if (target !== location.hash) history.pushState(null, "", target);
    follow(leave);
  }

  function follow(leave) {
    const [code, key] = location.hash.slice(1).split("/").map((text) => {
      try { return decodeURIComponent(text); } catch { return text; }
    });
    if (!byCode.has(code) && document.getElementById(code)) return false; // a link to a heading or a figure
    const place = (state.place = byCode.get(code) ?? null);
    state.variant = Math.max(variants.findIndex((variant) => variant.key === key), 0);
    box.value = place?.name ?? "";
    offer([], true);
    status.textContent = code && !place ? say("unknown", { code }) : "";
    look(place ? groupOf.get(place.group) : state.group);
    drawSheet();
    if (place && leave) {
      sheet.querySelector("h2").focus({ preventScroll: true });
      sheet.scrollIntoView({ behavior: "instant" });
    }
    return true;
  }

  const root = document.getElementById("finder"), largest = places.reduce((a, b) => (b.population > a.population ? b : a));
  root.replaceChildren(element("div", { class: "picker" },
    element("div", { class: "ways" },
      element("label", { for: box.id }, say("search")), element("div", { class: "combo" }, box, hits),
      element("p", {}, say(largest.other === largest.name ? "example_plain" : "example", largest)), status,
      element("fieldset", {}, element("legend", {}, words.or_list),
        element("label", { for: groupList.id }, words.Group), groupList, element("label", { for: placeList.id }, words.Area), placeList)),
    map), sheet);
  if (!follow(true)) look(state.group);
  addEventListener("hashchange", () => follow(true));
  library.onload = drawCharts;
  addEventListener("load", () => state.place && sheet.scrollIntoView({ behavior: "instant" }));
  addEventListener("resize", () => root.classList.contains("paper") || drawCharts());
  addEventListener("beforeprint", () => {
    if (!state.place || root.classList.contains("paper")) return;
    root.classList.add("paper");
    drawCharts();
    sheet.style.zoom = Math.min(1, PAPER_HEIGHT / sheet.offsetHeight); // long remarks must not make a second page
  });
  addEventListener("afterprint", () => {
    root.classList.remove("paper");
    sheet.style.zoom = "";
    drawCharts();
  });
})();
