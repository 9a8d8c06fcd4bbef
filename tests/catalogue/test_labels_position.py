from xlcasact.catalogue import Number, Row, worksheet_function
from xlcasact.catalogue.calling import call_from_cell
from xlcasact.catalogue.declaration import DECLARED


def test_keyword_only_arguments_follow_labels():
    @worksheet_function(example="=SAMPLE_SCALED(2)")
    def sample_scaled(x: Number, *, scale: Number = 1.0) -> Row:
        """A number and its multiple.

        Args:
            x: The number.
            scale: The multiplier.

        Columns:
            x: The number.
            scaled: Its multiple.
        """
        return [x, x * scale]

    function = DECLARED.pop("SAMPLE_SCALED")
    assert function.signature == "SAMPLE_SCALED(x, [labels], [scale])"
    assert call_from_cell(function, [2.0, True, 3.0]) == [["x", "scaled"], [2.0, 6.0]]
