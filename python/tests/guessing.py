"""Tiny algorithms and problems. Their runs start sooner here, where pytest is not imported."""

import matheur


class Guess(matheur.Problem):
    """An instance is a number, and a solution costs that number and its distance from it."""

    name = "guess"

    def check(self, number, solution):
        return number + abs(solution - number)

    def features(self, number):
        return {"size": number, "parity": "odd" if number % 2 else "even"}


@matheur.algorithm
def climb(number, run, step: int = 1, seed: int = 0):
    print("climbing to", number)
    for guess in range(0, number + 1, step):
        run.spend()
        run.note("guesses", run.work)
        run.offer(2 * number - guess, guess)


def version(offset):
    @matheur.algorithm
    def mine(number, run):
        print("offset", offset)
        run.offer(number + offset, number + offset)

    return mine


class Lenient(Guess):
    def check(self, number, solution):
        return 2 * number - solution


@matheur.algorithm
def open_all(instance, run, closing: bool = False):
    solver = matheur.TransportationSolver(instance)
    run.offer(solver.solve().objective, solver.solve())
    if closing:
        best = matheur.FacilitySolver(instance).solve()
        run.offer(best.objective, best)


@matheur.algorithm
def prove_and_crash(number, run, crashes: bool = True, x: int = 0):
    run.offer(number, number)
    run.prove_bound(number)
    for _ in range(5):
        run.spend()
    assert not crashes
