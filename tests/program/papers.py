"""The cases of prm/papers against the published figures, and against reference_feti.py where a
paper leaves its set-up open. doc/papers has the full tables."""

import csv
import unittest

import harness
import reference_feti

CASES = harness.HERE.parents[1] / "prm/papers"


def column(rows, name):
    return [float(row[name]) for row in rows]


class PaperTest(harness.ProgramTest):
    def sweep(self, case, *assignments):
        output = self.folder / "results"
        flags = [word for assignment in assignments for word in ("--set", assignment)]
        self.suture(CASES / f"{case}.prm", "--output", output, *flags)
        with open(output / "sweep.csv", encoding="utf-8") as table:
            return list(csv.DictReader(table))

    def assert_near(self, values, expected, margin=0, share=0):
        self.assertEqual(len(values), len(expected))
        for value, wanted in zip(values, expected):
            self.assertLessEqual(abs(value - wanted), margin + share * wanted, (values, expected))

    def assert_at_most(self, values, expected, margin=0):
        self.assertEqual(len(values), len(expected))
        for value, wanted in zip(values, expected):
            self.assertLessEqual(value, wanted + margin, (values, expected))


class KlawonnRheinbach(PaperTest):
    def check_exact_solvers(self, rows, coarse_size, iterations, largest):
        self.assertEqual(set(column(rows, "coarse")), {coarse_size})
        self.assert_near(column(rows, "iterations"), iterations, margin=2)
        self.assert_near(column(rows[::2], "eigenvalue_max"), [largest] * 3, share=1e-3)
        self.assert_near(column(rows[::2], "eigenvalue_min"), [1] * 3, margin=0.035)

    def test_all_variants_have_one_spectrum_in_2d(self):
        self.check_exact_solvers(self.sweep("klawonn-8.1-2d", "Constants/m=8"),
                                 322, [10, 8, 10, 8, 10], 2.219)

    def test_all_variants_have_one_spectrum_in_3d(self):
        self.check_exact_solvers(self.sweep("klawonn-8.1-3d", "Constants/m=4"),
                                 324, [14, 14, 15, 14, 14], 4.107)

    def test_multigrid_on_the_coarse_problem_costs_few_iterations(self):
        rows = self.sweep("klawonn-8.2-2d", "Constants/m=16")
        self.assert_at_most(column(rows, "iterations"), [8, 8, 9], margin=3)
        rows = self.sweep("klawonn-8.2-3d", "Constants/m=4")
        self.assert_at_most(column(rows, "iterations"), [14, 14, 14], margin=3)

    def test_incomplete_cholesky_scales_with_the_subdomains(self):
        rows = self.sweep("klawonn-8.5", "Constants/m={4 | 8 | 16}")
        self.assert_at_most(column(rows, "iterations"), [14, 13, 12], margin=2)


class Vereecke(PaperTest):
    def test_the_mixed_methods_on_the_die(self):
        counts = column(self.sweep("vereecke-6"), "iterations")
        self.assert_near(counts[2:4], [34, 22], margin=3)
        # The paper has no quadrilaterals. They take no more iterations than its triangles.
        self.assert_at_most(counts[4:], counts[:4], margin=1)
        # The paper's one-level methods have fewer multipliers, and converge more slowly.
        self.assert_at_most(counts[:2], [47, 37])

    def test_the_augmented_method_keeps_up_with_the_paper(self):
        rows = self.sweep("vereecke-6", "Solver/Method=FETI-DPIA", "Mesh/Simplices=true",
                          "Constants/m={{5 | 2 | 3}}", "Constants/n={{3 | 10 | 10}}")
        self.assert_at_most(column(rows, "iterations"), [21, 17, 22], margin=2)


class Zsaki(PaperTest):
    def test_outer_and_inner_counts(self):
        rows = self.sweep("zsaki-1", "Constants/n={2 | 5}")
        self.assertEqual(column(rows, "iterations"), [18, 18, 19, 19])
        self.assert_near(column(rows, "inner_iterations"), [217, 95, 271, 113], share=0.05)

    def test_load_cases_gain_from_each_other(self):
        rows = self.sweep("zsaki-load-cases", "Constants/m=1", "Solver/Method=BDDC")
        separate, together = column(rows, "iterations")
        self.assertLessEqual(together, 0.6 * separate)


class Gippert(PaperTest):
    def test_a_hull_of_one_cell_hides_the_inclusion(self):
        rows = self.sweep("gippert-3", "Constants/n=3", "Constants/nu={0.4 | 0.499999}")
        expected = reference_feti.gippert_cube(3, 1, 0.499999)
        self.assert_near(column(rows, "eigenvalue_max"), [expected] * 2, share=1e-3)

    def test_flux_constraints_replace_the_hull(self):
        rows = self.sweep("gippert-1", "Constants/n=3", "Constants/hull=0",
                          "Solver/Constraints=vertices, edges{ | , flux}")
        without, with_flux = column(rows, "eigenvalue_max")
        self.assert_near([without], [reference_feti.gippert_cube(3, 0, 0.499999)], share=2e-3)
        self.assert_near([with_flux], [reference_feti.gippert_cube(3, 1, 0.499999)], share=0.02)


class Fragakis(PaperTest):
    def test_each_pair_finds_the_largest_eigenvalue_of_the_dense_reference(self):
        spectra = reference_feti.fragakis_square()
        for methods, entry, value in [("BDDC | FETI-DP", "Constraints", "vertices"),
                                      ("BDDC | FETI-DP", "Constraints", "vertices, edges"),
                                      ("P-FETI-1 | FETI-1", "Projector weight", "identity"),
                                      ("P-FETI-1 | FETI-1", "Projector weight", "Dirichlet")]:
            with self.subTest(methods, value=value):
                rows = self.sweep("fragakis-square", f"Solver/Method={{{methods}}}",
                                  "Solver/Constraints=none", f"Solver/{entry}={value}")
                self.assert_near(column(rows, "eigenvalue_max"), [spectra[value][0]] * 2,
                                 share=1e-3)

    def test_primal_and_dual_runs_find_the_same_largest_eigenvalue(self):
        for case in ["fragakis-1", "fragakis-2"]:
            with self.subTest(case):
                rows = self.sweep(case, "Constants/n=14", "Subdomains/Count=20",
                                  "Subdomains/Partitioner=METIS", "Solver/Scaling=stiffness",
                                  "Materials/A/Young's modulus=1e3")
                primal, dual = column(rows, "eigenvalue_max")
                self.assert_near([primal], [dual], share=1e-4)


if __name__ == "__main__":
    unittest.main()
