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
	expect("3D view", all("#molecule canvas").length, id === "wide" ? 1 : 0);
	expect("drawn atoms and bonds", [all("#molecule .atom").length, all("#molecule .bond").length], id === "wide" ? [0, 0] : [3, 2]);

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
	} else {
		expect("parts that need states", all("#states, #spectrum").length, 0);
	}
	expect("NaN in a picture", all("svg").some(svg => svg.outerHTML.includes("NaN")), false);
	expect("errors", view.errors, []);
}
