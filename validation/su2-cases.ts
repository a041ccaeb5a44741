import { caseFromFile, withCase } from '../src/node/commands/case-input.js';
import { runHere } from '../src/node/host.js';
import { dataPath } from '../test/support/data.js';

const SU2 = 'SU2 8.1.0, on the same file and mesh';

/** The two programs differ in scheme, and these meshes are coarse, so the bands allow for discretisation error. */
const near = (reference, share) => ({ reference, low: reference * (1 - share), high: reference * (1 + share) });

const NACA = { cl: near(0.328486, 0.03), cd: near(0.0214805, 0.05) };
const CYLINDER = { cl: { reference: -0.0001, low: -0.005, high: 0.005 }, cd: near(1.602993, 0.03) };
// SU2 gives 0.0010846 on this mesh, 7% below the boundary layer's exact drag.
const LAMINAR_PLATE = { cd: { source: 'Blasius 1908', ...near(1.328 / Math.sqrt(1301233.166), 0.03) } };
const TURBULENT_PLATE = { cd: near(0.0028578, 0.02) };

function su2Case(name, file, settings, forces) {
  return {
    name: `su2-${name}`,
    needsData: true,
    run: async () => {
      const input = caseFromFile(file);
      const result = await withCase(input, settings, (content) =>
        runHere(content, { directory: input.directory, threads: 1 }, new AbortController().signal, () => {}),
      );
      const converged = Number(result.status === 'converged');
      return [
        { quantity: 'converged', source: 'design goal', reference: 1, result: converged, low: 1, high: 1 },
        ...Object.entries(forces).map(([quantity, band]) => ({
          quantity,
          source: SU2,
          result: result.forces[quantity],
          ...band,
        })),
      ];
    },
  };
}

const tutorial = (name, mesh, forces) =>
  su2Case(
    name,
    dataPath('formats/su2-cfg', `${name}.cfg`),
    [`mesh=${JSON.stringify(dataPath('meshes', mesh))}`],
    forces,
  );

const peer = (name, forces) => su2Case(name, dataPath('../peers', `${name}.cfg`), [], forces);

export const su2Cases = [
  // Subsonic inviscid flow has no drag.
  tutorial('inv_channel', 'bump/mesh_channel_256x128.su2', {
    cd: { source: "d'Alembert's paradox", reference: 0, low: -1e-4, high: 1e-4 },
  }),
  tutorial('lam_cylinder', 'cylinder/mesh_cylinder_lam.su2', CYLINDER),
  tutorial('lam_flatplate', 'flatplate_laminar/mesh_flatplate_65x65.su2', LAMINAR_PLATE),
  tutorial('turb_SA_flatplate', 'flatplate_turb/mesh_flatplate_turb_137x097.su2', TURBULENT_PLATE),
  peer('naca0012-jst', NACA),
  // SU2's Roe scheme has 0.002 of spurious drag on this mesh, so the drag to meet is that of its JST scheme.
  peer('naca0012-roe', { cl: near(0.335615, 0.03), cd: { ...NACA.cd, source: `${SU2}, with JST` } }),
  peer('cylinder', CYLINDER),
  peer('plate-laminar', LAMINAR_PLATE),
  peer('plate-sa', TURBULENT_PLATE),
  peer('rae2822-sa', { cl: near(0.723623, 0.03), cd: near(0.013449, 0.05) }),
  peer('m6-roe', { cl: near(0.271644, 0.03), cd: near(0.012537, 0.1) }),
];
