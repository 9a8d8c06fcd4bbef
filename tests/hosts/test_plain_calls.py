from xlcasact.catalogue.registry import functions
from xlcasact.hosts.calls import calls_ours, respelled


def test_every_function_is_seen_in_a_formula_that_has_nothing_else():
    for name in functions():
        assert calls_ours(f"{name.lower()}(A1)")
        assert respelled(f"{name}(A1)", lambda _: "x.") == f"x.{name}(A1)"
    assert not calls_ours("NORM.DIST(1,0,1,TRUE)")
