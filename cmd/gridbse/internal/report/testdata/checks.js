// Runs in Chromium on the frames that TestInChromium lays out, and leaves its verdict in the page.
addEventListener("load", () => {
	const faults = [];
	for (const frame of document.querySelectorAll("iframe")) {
		try {
			checkFrame(frame.id, frame.contentWindow, (what, got, want) => {
				if (String(got) !== String(want)) faults.push(`${frame.id}: ${what}: got ${got}, want ${want}`);
			});
		} catch (error) {
			faults.push(`${frame.id}: ${error.stack}`);
		}
		frame.remove();
	}
	document.getElementById("verdict").textContent = faults.join("\n") || "all checks passed";
});

function checkFrame(id, view, expect) {
	const all = selector => [...view.document.querySelectorAll(selector)];
	const texts = selector => all(selector).map(e => e.textContent);
	const click = element => element.dispatchEvent(new view.MouseEvent("click", { bubbles: true }));
	const root = view.document.documentElement;

	for (const place of ["#source", "#comment", "#basis", "#warnings li", "#command"]) expect(place, texts(place), markup);
	expect("markup that ran", view.ran ?? all("img").length, 0);
	expect("sideways overflow", root.scrollWidth - root.clientWidth, 0);
	expect("failure", texts("#failure h2 + p"), id === "unstable" || id === "bare" ? markup : "");
	expect("has levels", all(".level").length > 0, id !== "bare");
	expect("3D view", all("#molecule canvas").length, id === "solid" ? 1 : 0);
	expect("drawn atoms and bonds", [all("#molecule .atom").length, all("#molecule .bond").length], { solid: [0, 0], plain: [4, 3] }[id] ?? [3, 2]);

	expect("the table's overflow", all(".scroll").some(box => box.scrollWidth > box.clientWidth), false);

	if (id === "wide" || id === "narrow") {
		const order = () => texts("#states tbody td:first-child");
		const chosen = () => [texts("tr.chosen td:first-child"), texts(".stick.chosen text"), texts("#transitions > :not([hidden]) .bars span:first-child"), all(".arrow").length];
		expect("chosen at first", chosen(), [1, 1, "HOMO → LUMO", 1]);
		click(all("th[data-key=strength] button")[0]);
		expect("by strength", order(), [3, 1, 2]);
		click(all("#states tbody tr")[0]);
		expect("chosen by its row", chosen(), [3, 3, "HOMO-1 → LUMO", 2]);
		click(all(".stick")[1]);
		expect("chosen by its stick", chosen(), [2, 2, "HOMO → LUMO+1", 1]);
		click(all("th[data-key=ev] button")[0]);
		click(all("th[data-key=ev] button")[0]);
		expect("by falling energy", order(), [3, 2, 1]);
		expect("points of convergence", all(".convergence .dot").length, 6);
	} else if (id === "solid" || id === "plain") {
		const pictures = () => ["#hole", "#electron"].map(box => all(`${box} canvas`)[0]?.toDataURL() ?? all(`${box} .lobe`).map(p => p.getAttribute("d")).join(""));
		const before = pictures();
		expect("hole and electron are drawn, and differ", before[0].length > 500 && before[1].length > 500 && before[0] !== before[1], true);
		expect("labels", texts("#states tbody td:nth-child(2)").sort(), ["¹A", "¹B", "¹B"]);
		click(all("#dichroism .stick").find(stick => stick.querySelector("text").textContent === "3"));
		expect("chosen in the dichroism", texts("#names h2:not([hidden])")[0].slice(0, 7), "State 3");
		expect("another state has other surfaces", pictures().map((picture, k) => picture !== before[k]), [true, true]);
		expect("pairs", texts("#pairs [aria-pressed=true]")[0].slice(0, 6), "pair 1");
		expect("measured spectrum", all("#spectrum .measured").length, 1);
		const [value] = view.sampleOrbital(probe.Basis, probe.Coefficients, { origin: probe.Point, spacing: 1, points: [1, 1, 1] });
		expect("an orbital's value, over the library's", (value / probe.Value).toFixed(4), "1.0000");
	} else if (id === "radical") {
		expect("a root at zero", texts("#states tbody td").slice(3), ["0.000", "-", "0.0000", "0.75"]);
		expect("its transition", texts("#transitions .bars span")[0], "β HOMO → LUMO");
		expect("arrows", all(".arrow").length, 1);
	} else {
		expect("parts that need states", all("#states, #spectrum").length, 0);
	}
	expect("NaN in a picture", all("svg").some(svg => svg.outerHTML.includes("NaN")), false);
	expect("errors", view.errors, []);
}
