"""The finite-element example, against the counts of a grid and the exact solution."""

import re

from harness import EMULATED, ProgramTest


class Poisson(ProgramTest):
    program = "poisson"

    def error(self, side, ranks):
        found = re.search(
            r"(\d+) vertices, (\d+) edges, (\d+) on the boundary. The error is (\S+)", self.output(side, ranks=ranks)
        )
        self.assertEqual([int(n) for n in found.groups()[:3]], [(side + 1) ** 2, 3 * side**2 + 2 * side, 4 * side])
        return float(found[4])

    def test_the_error_falls_with_the_square_of_the_spacing(self):
        side = 6 if EMULATED else 16
        coarse, fine = self.error(side, 3), self.error(2 * side, 2)
        self.assertLess(coarse, 1 / side**2)
        self.assertAlmostEqual(coarse / fine, 4, delta=0.2)

    def test_the_answer_agrees_on_1_to_5_ranks(self):
        side = 5 if EMULATED else 23
        alone = self.error(side, 1)
        for ranks in range(2, 6):
            self.assertAlmostEqual(self.error(side, ranks) / alone, 1, delta=1e-6)

    def test_a_rank_may_have_no_cell(self):
        self.assertEqual(self.error(1, 3), 0)
