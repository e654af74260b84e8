"""Pieces of script that several tests use."""

COLUMN = """\
model BasicBuilder -ndm 2
node 1 0 0
node 2 0 3. -mass 2. 0 0
fix 1 1 1 1
geomTransf Linear 1
element elasticBeamColumn 1 1 2 0.1 2e7 1e-3 1
"""
"""Six lines."""

SPACE = """\
model basic -ndm 3
node 1 0 0 0
node 2 0 0 3. -mass 2. 2. 0 0 0 0
fix 1 1 1 1 1 1 1
geomTransf Linear 1 1 0 0
element elasticBeamColumn 1 1 2 0.1 2e7 8e6 1e-3 1e-3 1e-3 1
"""

STATIC = """
constraints Plain
test NormDispIncr 1e-10 20
algorithm Newton
integrator LoadControl 1.
analysis Static
analyze 1
"""

TRANSIENT = """
wipeAnalysis
integrator Newmark 0.5 0.25
analysis Transient
analyze 10 0.01
"""


def named(recording, *names):
    """The commands of these names, with "#1", "#2" and so on for the tags that we chose."""
    spare = {}

    def shown(word):
        is_spare = isinstance(word, int) and word > 10**9
        return spare.setdefault(word, f"#{len(spare) + 1}") if is_spare else word

    return [tuple(map(shown, command)) for command in recording.commands if command[0] in names]
