// Ties the table of states, the spectra, the surfaces and the levels to one chosen state.
function start(data) {
	const byId = id => document.getElementById(id);
	const states = data.states ?? [];
	const rows = d3.selectAll("#states tbody tr").data(states);
	let chosen = states[0];
	for (const s of states) s.nm = data.evNanometres / s.ev;
	const showSurfaces = data.basis && startSurfaces(byId("surfaces"), data);

	function choose(state) {
		chosen = state;
		rows.classed("chosen", s => s === state).attr("aria-current", s => s === state);
		for (const parts of ["#names > h2", "#transitions > div"]) d3.selectAll(parts).data(states).property("hidden", s => s !== state);
		showSurfaces?.(state);
		if (byId("dichroism")) drawDichroism(byId("dichroism"), data, state, choose);
		if (byId("spectrum")) drawSpectrum(byId("spectrum"), data, state, choose);
		if (byId("levels")) drawLevels(byId("levels"), data.orbitals, state?.transitions ?? []);
	}
	rows.on("click focus", (_, state) => choose(state));

	const heads = d3.selectAll("#states th");
	heads.filter("[data-key]").on("click", function () {
		const { key, first } = this.dataset, current = this.getAttribute("aria-sort");
		const order = current ? (current === "ascending" ? "descending" : "ascending") : first ?? "ascending";
		heads.attr("aria-sort", null);
		this.setAttribute("aria-sort", order);
		rows.sort((a, b) => d3[order](a[key], b[key]));
	});

	function draw() {
		choose(chosen);
		d3.selectAll(".convergence").data(data.histories ?? []).each(function (history) { drawConvergence(this, history.steps); });
	}
	draw();
	for (const event of ["resize", "beforeprint"]) addEventListener(event, draw);
	showMolecule(byId("molecule"), data, 0.25);
}
