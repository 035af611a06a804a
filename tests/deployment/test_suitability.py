from itertools import product

import pytest

from sensordeploy.numerics.masks import requirements_of, suits, suits_by_name


def names(mask):
    return [name for bit, name in enumerate("ABC") if mask >> bit & 1]


@pytest.mark.parametrize("combine", [False, True])
def test_masks_names_and_requirements_agree(combine):
    for has, needs in product(range(8), range(1, 8)):
        expected = (any if combine else all)(name in names(has) for name in names(needs))
        assert suits(has, needs, combine=combine) == expected
        assert suits_by_name(names(has), names(needs), combine=combine) == expected
        assert any(has & mask == mask for mask in requirements_of(needs, combine=combine)) == expected
