"""What is for the staff alone reaches no description."""

import pytest

from graphsearch.loaders.marc21.private import without_private
from tests.loaders.described import described, record_of

LINKAGES = [
    "541-01/(N",
    "541",
    "54101",
    " 541-1",
    "\u200f541-01/(3/r",
    "５４１-01",
    "541-07",
    "583-00",
]


@pytest.mark.parametrize(
    "fields",
    [
        *([f"{tag} {first}_$aSECRET"] for tag in ("541", "583") for first in "01_"),
        *([f"{tag} 0_$aSECRET$dSECRET"] for tag in ("361", "542", "561", "590")),
        *([f"{tag} __$aOpen$xSECRET"] for tag in ("361", "526", "852", "856", "866", "876")),
        ["856 40$uhttps://host.example/$kSECRET"],
        ["880 40$6856-00$uhttps://host.example/$xSECRET"],
        *([f"880 1_$aSECRET$6{linkage}"] for linkage in LINKAGES),
        ["880 0_$6561-00$aSECRET"],
        # The 880's own indicator, tag or number is wrong, or it has no $6.
        *(
            ["561 0_$6880-02$aSECRET", f"880 __{linkage}$aSECRET"]
            for linkage in ("$6561-02", "$6561-00", "$6561-09", "$6500-02", "$6880-02", "$602", "")
        ),
    ],
)
def test_private_text_is_removed(fields):
    assert "SECRET" not in without_private(record_of(*fields)).text
    assert "SECRET" not in repr(described(*fields))


def test_public_fields_stay_beside_private_ones():
    public = [
        "500 __$6880-01$aSigned.",
        "561 1_$6880-02$aFrom the abbey.",
        "880 __$6500-01$aС автографом.",
        "880 1_$6561-02$aИз монастыря.",
        "880 __$6520-00$aО приливах.",
    ]
    private = ["541 __$6880-01$aA donor", "561 0_$6880-03$aA dealer", "880 __$6561-03$aТорговец"]
    record = record_of(*private, *public, "856 40$xA password$uhttps://host.example/")
    assert without_private(record).text == record_of(*public, "856 40$uhttps://host.example/").text
    assert "A donor" in record.text


def test_a_record_with_nothing_private_is_not_copied():
    record = record_of("561 __$aFrom the abbey.", "856 40$uhttps://host.example/")
    assert without_private(record) is record
