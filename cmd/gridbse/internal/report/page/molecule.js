// Draws the molecule with 3Dmol.js, or as a plain drawing where the browser has no WebGL.
function showMolecule(box, xyz) {
	const colours = $3Dmol.elementColors.Jmol;
	try {
		if (!document.createElement("canvas").getContext("webgl2")) throw new Error("no WebGL");
		const viewer = $3Dmol.createViewer(box, { backgroundAlpha: 0, antialias: true, minimumZoomToDistance: 2 });
		viewer.addModel(xyz, "xyz");
		viewer.setStyle({}, { stick: { radius: 0.12, colorscheme: "Jmol" }, sphere: { scale: 0.25, colorscheme: "Jmol" } });
		viewer.setViewStyle({ style: "outline", color: "#3c4350", width: 0.02 });
		viewer.zoomTo().zoom(0.88).rotate(-20, "x").rotate(15, "y").render();
	} catch {
		box.replaceChildren();
		drawMolecule(box, $3Dmol.Parsers.xyz(xyz, {})[0], colours);
	}
}

// Paints balls and sticks from back to front. Dragging turns them about the origin.
function drawMolecule(box, atoms, colours) {
	const reach = d3.max(atoms, a => Math.hypot(a.x, a.y, a.z)) + 0.8;
	const svg = d3.select(box).append("svg").attr("width", "100%").attr("height", "100%")
		.attr("viewBox", [-reach, -reach, 2 * reach, 2 * reach]);
	const bonds = atoms.flatMap((a, i) => a.bonds.filter(j => j > i).map(j => [a, atoms[j]]));
	const sticks = svg.selectAll("line").data(bonds).join("line").attr("class", "bond").attr("stroke-width", 0.16);
	const balls = svg.selectAll("circle").data(atoms).join("circle").attr("class", "atom").attr("stroke-width", 0.02)
		.attr("r", a => a.elem === "H" ? 0.26 : 0.38)
		.attr("fill", a => "#" + (colours[a.elem] ?? 0xff69b4).toString(16).padStart(6, "0"));
	balls.append("title").text(a => a.elem);

	const depth = d => Array.isArray(d) ? Math.min(d[0].z, d[1].z) - 0.01 : d.z;
	const rotate = (p, q, angle) => [p * Math.cos(angle) + q * Math.sin(angle), q * Math.cos(angle) - p * Math.sin(angle)];
	function turn(right, down) {
		for (const a of atoms) {
			[a.x, a.z] = rotate(a.x, a.z, right);
			[a.y, a.z] = rotate(a.y, a.z, -down);
		}
		balls.attr("cx", a => a.x).attr("cy", a => -a.y);
		sticks.attr("x1", b => b[0].x).attr("y1", b => -b[0].y).attr("x2", b => b[1].x).attr("y2", b => -b[1].y);
		svg.selectAll("line, circle").sort((p, q) => depth(p) - depth(q));
	}
	svg.call(d3.drag().container(box).on("drag", event => turn(event.dx / 100, event.dy / 100)));
	turn(0.25, -0.35);
}
