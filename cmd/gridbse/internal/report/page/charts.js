// Empties a box and sets up a chart of its width. The ranges are in pixels, y upward.
function chart(box, height, label, margin) {
	const { left = 52, right = 12, top = 12, bottom = 40 } = margin ?? {};
	const svg = d3.select(box).html("").append("svg").attr("height", height).attr("width", "100%")
		.attr("role", "img").attr("aria-label", label);
	const xRange = [left, box.clientWidth - right], yRange = [height - bottom, top];
	const sides = {
		bottom: { shift: [0, yRange[0]], title: `translate(${d3.mean(xRange)},35)` },
		top: { shift: [0, top], title: `translate(${d3.mean(xRange)},-26)` },
		left: { shift: [left, 0], title: `translate(${12 - left},${d3.mean(yRange)}) rotate(-90)` },
		right: { shift: [xRange[1], 0], title: `translate(${right - 12},${d3.mean(yRange)}) rotate(90)` },
	};
	function axis(side, ticks, title) {
		svg.append("g").attr("class", "axis").attr("transform", `translate(${sides[side].shift})`).call(ticks.tickSizeOuter(0))
			.append("text").attr("transform", sides[side].title).attr("text-anchor", "middle").text(title);
	}
	return { svg, xRange, yRange, axis, xTicks: Math.max(3, (xRange[1] - left) / 80) };
}

// The absorption curve, if there is one, and a stick for each state.
function drawSpectrum(box, data, chosen, choose) {
	const curve = data.curve ?? [], states = data.states ?? [];
	const c = chart(box, 310, "Absorption spectrum", { top: 44, left: 60, right: curve.length ? 60 : 16 });
	const [low, high] = d3.extent([...curve.map(p => p[0]), ...states.flatMap(s => [s.ev - 0.3, s.ev + 0.3])]);
	const x = d3.scaleLinear([Math.max(low, 0), high], c.xRange);
	const y = d3.scaleLinear([0, Math.max(1.15 * (d3.max(states, s => s.strength) ?? 0), 0.01)], c.yRange).nice(5);
	const ticks = x.ticks(c.xTicks);
	c.axis("bottom", d3.axisBottom(x).tickValues(ticks), "Energy (eV)");
	c.axis("top", d3.axisTop(x).tickValues(ticks.filter(e => e > 0)).tickFormat(e => d3.format(".3r")(data.evNanometres / e)), "Wavelength (nm)");
	c.axis("left", d3.axisLeft(y).ticks(5), "Oscillator strength");
	if (curve.length) {
		const height = d3.scaleLinear([0, Math.max(1.05 * d3.max(curve, p => p[1]), 0.005)], c.yRange).nice(5);
		const area = d3.area(p => x(p[0]), height(0), p => height(p[1]));
		c.axis("right", d3.axisRight(height).ticks(5), "Cross-section (Å²)");
		c.svg.append("path").attr("class", "area").attr("d", area(curve));
		c.svg.append("path").attr("class", "curve").attr("d", area.lineY1()(curve));
	}
	const sticks = c.svg.selectAll(".stick").data(states).join("g").attr("class", "stick")
		.attr("transform", s => `translate(${x(s.ev)},0)`).on("click", (_, s) => choose(s));
	sticks.append("title").text(s => `State ${s.number}: ${s.ev.toFixed(3)} eV`);
	sticks.append("rect").attr("x", -6).attr("width", 12).attr("y", c.yRange[1]).attr("height", c.yRange[0] - c.yRange[1] + 6);
	sticks.append("line").attr("y1", y(0)).attr("y2", s => y(s.strength));
	sticks.append("circle").attr("cy", s => y(s.strength)).attr("r", 2.5);
	sticks.append("text").attr("y", s => y(s.strength) - 10).text(s => s.number);
	sticks.filter(s => s === chosen).classed("chosen", true).raise();
}

// The orbitals near the gap and those of the chosen state, with an arrow for each of its transitions.
function drawLevels(box, orbitals, transitions) {
	const occupied = orbitals.filter(o => o.occupied), virtual = orbitals.filter(o => !o.occupied);
	const byNumber = d3.index(orbitals, o => o.number);
	const arrows = transitions.map(t => ({ from: byNumber.get(t.from), to: byNumber.get(t.to), weight: t.weight }));
	const involved = arrows.flatMap(a => [a.from, a.to]);
	const frontier = [...occupied.slice(-1), ...virtual.slice(0, 1)];
	const [low, high] = d3.extent([...occupied.slice(-3), ...virtual.slice(0, 3), ...involved], o => o.ev);
	const shown = orbitals.filter(o => o.ev > low - 1 && o.ev < high + 1);

	const c = chart(box, 300, "Orbital levels", { bottom: 8, right: 76 });
	const y = d3.scaleLinear([low - 1, high + 1], c.yRange);
	const x = d3.scaleLinear([0, 1], [c.xRange[0] + 14, c.xRange[1]]);
	c.axis("left", d3.axisLeft(y).ticks(6), "Energy (eV)");
	for (const o of shown) {
		const set = shown.filter(p => Math.abs(p.ev - o.ev) < 0.005), k = set.indexOf(o); // degenerate levels share a row
		c.svg.append("line").attr("class", "level").classed("occupied", o.occupied)
			.attr("x1", x(k / set.length)).attr("x2", x((k + 1) / set.length) - 6).attr("y1", y(o.ev)).attr("y2", y(o.ev))
			.append("title").text(`${o.label} (orbital ${o.number}): ${o.ev.toFixed(3)} eV`);
	}
	const labelled = [];
	for (const o of [...involved, ...frontier, ...shown]) {
		if (labelled.some(p => Math.abs(y(p.ev) - y(o.ev)) < 12)) continue;
		labelled.push(o);
		c.svg.append("text").attr("x", x(1)).attr("y", y(o.ev) + 4).text(o.label);
	}
	arrows.forEach((a, k) => {
		const at = x((k + 0.5) / arrows.length) - 3, tip = y(a.to.ev) + 2;
		c.svg.append("path").attr("class", "arrow").attr("stroke-width", 1 + 2.5 * Math.min(Math.abs(a.weight), 1))
			.attr("d", `M${at},${y(a.from.ev)} V${tip} m-5,8 l5,-8 l5,8`);
	});
}

// One solver's residual against its iterations.
function drawConvergence(box, steps) {
	const points = steps.map((s, i) => [i + 1, Math.log10(Math.max(s.residual, 1e-16))]);
	const [low, high] = d3.extent(points, p => p[1]);
	const c = chart(box, 150, "Residual against iteration", { left: 60 });
	const x = d3.scaleLinear([0.5, points.length + 0.5], c.xRange);
	const y = d3.scaleLinear([Math.floor(low), Math.floor(high) + 1], c.yRange);
	c.axis("bottom", d3.axisBottom(x).tickValues(x.ticks(c.xTicks + 2).filter(Number.isInteger)).tickFormat(String), "Iteration");
	c.axis("left", d3.axisLeft(y).tickValues(y.ticks(4).filter(Number.isInteger)).tickFormat(e => `1e${e}`), "Residual");
	c.svg.append("path").attr("class", "curve").attr("d", d3.line(p => x(p[0]), p => y(p[1]))(points));
	c.svg.selectAll(".dot").data(points).join("circle").attr("class", "dot").attr("r", 2.5).attr("cx", p => x(p[0])).attr("cy", p => y(p[1]));
}
