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

// A chart against the photon's energy and wavelength, wide enough for the states and some curves.
function spectrumChart(box, label, data, curves) {
	const points = curves.flat(), c = chart(box, 310, label, { top: 44, left: 60, right: points.length ? 60 : 16 });
	const [low, high] = d3.extent([...points.map(p => p[0]), ...(data.states ?? []).flatMap(s => [s.ev - 0.3, s.ev + 0.3])]);
	const x = d3.scaleLinear([Math.max(low, 0), high], c.xRange), ticks = x.ticks(c.xTicks);
	c.axis("bottom", d3.axisBottom(x).tickValues(ticks), "Energy (eV)");
	c.axis("top", d3.axisTop(x).tickValues(ticks.filter(e => e > 0)).tickFormat(e => d3.format(".3r")(data.evNanometres / e)), "Wavelength (nm)");
	return { ...c, x };
}

// A stick for each state, as high as one of its properties.
function drawSticks(c, y, states, key, chosen, choose) {
	const sticks = c.svg.selectAll(".stick").data(states).join("g").attr("class", "stick")
		.attr("transform", s => `translate(${c.x(s.ev)},0)`).on("click", (_, s) => choose(s));
	sticks.append("title").text(s => `State ${s.number}: ${s.ev.toFixed(3)} eV`);
	sticks.append("rect").attr("x", -6).attr("width", 12).attr("y", c.yRange[1]).attr("height", c.yRange[0] - c.yRange[1] + 6);
	sticks.append("line").attr("y1", y(0)).attr("y2", s => y(s[key]));
	sticks.append("circle").attr("cy", s => y(s[key])).attr("r", 2.5);
	sticks.append("text").attr("y", s => y(s[key]) + (s[key] < 0 ? 18 : -10)).text(s => s.number);
	sticks.filter(s => s === chosen).classed("chosen", true).raise();
}

// The measured and the computed absorption, where there are such, and the oscillator strengths.
function drawSpectrum(box, data, chosen, choose) {
	const curve = data.curve ?? [], measured = data.measured ?? [], states = data.states ?? [];
	const c = spectrumChart(box, "Absorption spectrum", data, [curve, measured]);
	const y = d3.scaleLinear([0, Math.max(1.15 * (d3.max(states, s => s.strength) ?? 0), 0.01)], c.yRange).nice(5);
	c.axis("left", d3.axisLeft(y).ticks(5), "Oscillator strength");
	const height = d3.scaleLinear([0, Math.max(1.05 * (d3.max([...curve, ...measured], p => p[1]) ?? 0), 0.005)], c.yRange).nice(5);
	const area = d3.area(p => c.x(p[0]), height(0), p => height(p[1]));
	if (measured.length) c.svg.append("path").attr("class", "measured").attr("d", area(measured));
	if (curve.length) {
		c.axis("right", d3.axisRight(height).ticks(5), "Cross-section (Å²)");
		if (!measured.length) c.svg.append("path").attr("class", "area").attr("d", area(curve));
		c.svg.append("path").attr("class", "curve").attr("d", area.lineY1()(curve));
	}
	drawSticks(c, y, states, "strength", chosen, choose);
}

// The circular dichroism and the rotatory strengths, both about one zero line.
function drawDichroism(box, data, chosen, choose) {
	const c = spectrumChart(box, "Circular dichroism spectrum", data, [data.dichroism]);
	const aboutZero = values => {
		const reach = Math.max(1.2 * d3.max(values, Math.abs), 0.01);
		return d3.scaleLinear([-reach, reach], c.yRange);
	};
	const y = aboutZero(data.states.map(s => s.rotatory)), height = aboutZero(data.dichroism.map(p => p[1]));
	const area = d3.area(p => c.x(p[0]), height(0), p => height(p[1]));
	c.axis("left", d3.axisLeft(y).ticks(5), "Rotatory strength (10⁻⁴⁰ cgs)");
	c.axis("right", d3.axisRight(height).ticks(5), "Δε (L mol⁻¹ cm⁻¹)");
	c.svg.append("g").attr("class", "axis").append("path").attr("d", `M${c.xRange[0]},${y(0)} H${c.xRange[1]}`);
	c.svg.append("path").attr("class", "area").attr("d", area(data.dichroism));
	c.svg.append("path").attr("class", "curve").attr("d", area.lineY1()(data.dichroism));
	drawSticks(c, y, data.states, "rotatory", chosen, choose);
}

// The orbitals near the gap and those of the chosen state, with an arrow for each of its transitions.
function drawLevels(box, orbitals, transitions) {
	const bySpin = d3.group(orbitals, o => o.spin), spins = [...bySpin.keys()];
	const nearGap = n => [...bySpin.values()].flatMap(all => [...all.filter(o => o.occupied).slice(-n), ...all.filter(o => !o.occupied).slice(0, n)]);
	const arrows = transitions.map(t => ({ ...t, from: bySpin.get(t.spin)[t.from - 1], to: bySpin.get(t.spin)[t.to - 1] }));
	const involved = arrows.flatMap(a => [a.from, a.to]);
	const [low, high] = d3.extent([...nearGap(3), ...involved], o => o.ev);
	const shown = orbitals.filter(o => o.ev > low - 1 && o.ev < high + 1);

	const c = chart(box, 300, "Orbital levels", { bottom: 8, right: 110 });
	const y = d3.scaleLinear([low - 1, high + 1], c.yRange);
	const across = d3.scaleLinear([0, spins.length], [c.xRange[0] + 14, c.xRange[1]]);
	const x = (spin, share) => across(spins.indexOf(spin) + share); // each spin has a column
	c.axis("left", d3.axisLeft(y).ticks(6), "Energy (eV)");
	for (const o of shown) {
		const set = shown.filter(p => p.spin === o.spin && Math.abs(p.ev - o.ev) < 0.005), k = set.indexOf(o); // degenerate levels share a row
		c.svg.append("line").attr("class", "level").classed("occupied", o.occupied)
			.attr("x1", x(o.spin, k / set.length)).attr("x2", x(o.spin, (k + 1) / set.length) - 6).attr("y1", y(o.ev)).attr("y2", y(o.ev))
			.append("title").text(`${o.label} (orbital ${o.number}): ${o.ev.toFixed(3)} eV`);
	}
	const labelled = [];
	for (const o of [...involved, ...nearGap(1), ...shown]) {
		if (labelled.some(p => Math.abs(y(p.ev) - y(o.ev)) < 12)) continue;
		labelled.push(o);
		c.svg.append("text").attr("x", c.xRange[1]).attr("y", y(o.ev) + 4).text(o.label);
	}
	arrows.forEach((a, k) => {
		const at = x(a.spin, (k + 0.5) / arrows.length) - 3, tip = y(a.to.ev) + 2;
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
