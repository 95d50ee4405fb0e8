// The meshes of one scene. All but the carriage are in the mandrel's frame.

const CARRIAGE_REACH_MM = 70;

function tubeMesh(tubes) {
  return tubes.reduce((mesh, { points, radius }) => mesh.tube(points, radius), new Mesh());
}

function legMesh(legs) {
  return legs.reduce((mesh, leg) => mesh.polyline(leg.points), new Mesh());
}

/** Every pass takes the same number of vertices, so a share of the mesh is a number of passes. */
function towMesh(wind) {
  const mesh = new Mesh();
  for (let pass = 0; pass < wind.passCount; pass++) {
    const points = wind.pointsOf(pass);
    const width = wind.kindOf(pass) === "anchor" ? 0 : wind.scene.tow_width_mm;
    for (let i = 1; i < points.length; i++) mesh.ribbon(points[i - 1], points[i], width);
  }
  return mesh;
}

function solidMesh(solids) {
  const mesh = new Mesh();
  for (const { vertices, faces } of solids) {
    for (const face of faces) mesh.face(face.map((index) => vertices[index]));
  }
  return mesh;
}

function concreteMeshes(concrete) {
  const ghostEdges = concrete.edges.reduce((mesh, edge) => mesh.polyline(edge), new Mesh());
  return { ghost: solidMesh([concrete]), ghostEdges };
}

/** A round factor that makes the largest movement at most a 25th of the cage's length. */
function magnification({ bars, most_mm: most }) {
  const length = bars[0].points.at(-1)[0] - bars[0].points[0][0];
  return [200, 100, 50, 20, 10, 5, 2].find((times) => times * most <= length / 25) ?? 1;
}

function deflectedMesh(deflection) {
  const times = magnification(deflection);
  const tube = ({ points, moved, radius }) => ({
    points: points.map((point, i) => Vector.along(point, [0, ...moved[i].slice(1)], times)),
    radius: 1.05 * radius,
  });
  return tubeMesh(deflection.bars.map(tube));
}

/** The eye is at the origin, and the mandrel lies towards -y. */
function carriageMesh() {
  return new Mesh()
    .tube(
      [
        [0, 0, 0],
        [0, 8, 0],
      ],
      8,
    )
    .tube(
      [
        [0, 8, 0],
        [0, 36, 0],
      ],
      3,
    )
    .box([-24, 36, -14], [24, CARRIAGE_REACH_MM, 10]);
}

function buildMeshes(wind) {
  const { scene } = wind;
  return {
    bars: tubeMesh(scene.bars.filter((bar) => !bar.removed)),
    removedBars: tubeMesh(scene.bars.filter((bar) => bar.removed)),
    sleeves: tubeMesh(scene.sleeves),
    ties: tubeMesh(scene.ties),
    spacers: solidMesh(scene.spacers),
    steel: solidMesh(scene.steel),
    tendons: tubeMesh(scene.tendons),
    designed: legMesh(scene.legs),
    unwound: legMesh(scene.legs.filter((leg) => leg.laid === 0)),
    tow: towMesh(wind),
    carriage: carriageMesh(),
    ...concreteMeshes(scene.concrete),
  };
}

/** Points that hold the upright concrete, the turning cage and the eye's circle. */
function sceneBounds(wind) {
  const { bars, steel, concrete } = wind.scene;
  const ends = bars.flatMap(({ points }) => [points[0][0], points.at(-1)[0]]);
  ends.push(...steel.flatMap(({ vertices }) => [vertices[0][0], vertices.at(-1)[0]]));
  const radius = wind.motion.radius.at(-1);
  const around = [
    [radius + CARRIAGE_REACH_MM, 0],
    [-radius, 0],
    [0, radius],
    [0, -radius],
  ];
  const sweep = [Math.min(...ends), Math.max(...ends)].flatMap((x) =>
    around.map((yz) => [x, ...yz]),
  );
  return [...sweep, ...concrete.edges.flatMap((edge) => [edge[0], edge.at(-1)])];
}
