"""The particle example, against the same flight without any ranks."""

from harness import ProgramTest


def expected(steps):
    cells = {i: i * 37 % 6000 for i in range(3000)}
    for step in range(steps):
        moved = {i: (cell + i % 97) % 6000 for i, cell in cells.items()}
        cells = {i: cell for i, cell in moved.items() if cell % 20 != 0}
        cells.update({i: i * 37 % 6000 for i in range(3000 + 200 * step, 3200 + 200 * step)})
    return f"After step {steps}, {len(cells)} particles whose cells add up to {sum(cells.values())}\n"


class Particles(ProgramTest):
    program = "particles"

    def test_restarts_on_other_numbers_of_ranks(self):
        checkpoint = self.folder / "checkpoint"
        for ranks, steps, total in [(3, 4, 4), (2, 0, 4), (5, 3, 7), (1, 2, 9)]:
            self.assertIn(expected(total), self.output(steps, checkpoint, ranks=ranks))
