"""Works of every kind. Each case is a few made-up records, with the works that they should give."""

import pytest

from tests.grouping.outcomes import partition
from tests.records import book, load_records


def imprint(publisher, pages):
    return f"260 __$aOss :$b{publisher}", f"300 __$a{pages} p."


def score(title, uniform, composer):
    return (title, composer, f"240 10$a{uniform}"), {"kind": "cm"}


def film(title, director, year):
    return (title, None, f"700 1_$a{director},$edirector.", "260 __$bReel Co."), {
        "kind": "gm",
        "year": year,
    }


def of(*arguments, **options):
    return arguments, options


# Each inner list is one work.
CASES = {
    "a body's heading varies": [
        [
            of("Drainage of the salt marshes of Oss", None, body, *imprint("Fen Press", 88))
            for body in ("110 1_$aSkerry.$bOffice of Drains.", "110 2_$aOffice of Drains (Skerry)")
        ]
    ],
    "the main entry is missing": [
        [
            of("Weirs and sluices of the lower river", "Reed, Una", *imprint("Fen Press", 212)),
            of("Weirs and sluices of the lower river", None, *imprint("Fen Press", 212)),
        ]
    ],
    "an author is romanized otherwise": [
        [
            of("Herring and revolt on the northern coast", name, *imprint("Fen Press", 301))
            for name in ("Orloff, Basil", "Orlov, Vasilii,$d1861-1930")
        ]
    ],
    "the subtitle begins elsewhere": [
        [
            of("Salt roads :$ba history of the inland trade", "Holm, Eva"),
            of("Salt roads a history of the inland trade", "Holm, Eva"),
        ]
    ],
    "a title page begins with the author's name": [
        [
            of("Marci Corvini De anguillis", "Corvinus, Marcus"),
            of("De anguillis", "Corvinus, Marcus"),
        ]
    ],
    "numbered editions": [
        [
            of("Principles of dredging", "Silt, Ida", f"250 __$a{n}th ed.", year=1980 + n)
            for n in (4, 5, 6)
        ]
    ],
    "a list whose editions are numbered in a series": [
        [
            of(
                "Charts and pilots for sale",
                None,
                "710 2_$aChart Office.",
                f"250 __$a{n}th ed.",
                f"490 0_$aPrice list ;$v7-{n}",
                year=1920 + n,
            )
            for n in (4, 5, 6)
        ]
    ],
    "one body's reports on several places": [
        [of(f"Annual catch of eels and other river fish in {place}", None, "710 2_$aEel Board.")]
        for place in ("Norland", "Sutherby", "Westmere")
    ],
    "parts of one number": [
        [of(f"Wreck register.$nPart 3,$p{place}", None, "710 2_$aWreck Office.")]
        for place in ("Norland", "Sutherby")
    ],
    "titles one letter apart": [[of(f"The {word}", "Vane, Tor")] for word in ("tower", "power")],
    "a series' name before the colon": [
        [of(f"Harbour cats :$b{name}", "Purr, Kit")] for name in ("night watch", "the lost kitten")
    ],
    "levels": [
        [of("Spelling by steps", "Quill, Pam", f"250 __$aLevel {level}.")] for level in "BH"
    ],
    "volumes of a comic": [
        [of("Teapot samurai", "Cha, Ko", f"490 1_$aTeapot samurai ;$v{n}", "655 _7$aFiction")]
        for n in (1, 2, 3)
    ],
    "treaties by date": [
        [of("Fisheries", None, "110 1_$aSkerry.", f"240 10$aTreaties, etc.$gNorland,$d{date}")]
        for date in ("1951 May 2", "1951 Oct. 9")
    ],
    "a serial in print and online": [
        [
            of("Tidings", None, f"130 0_$aTidings ({qualifier})", kind="as")
            for qualifier in ("Oss", "Oss : Online")
        ],
        [of("Tidings", None, "130 0_$aTidings (Westmere)", kind="as")],
    ],
    "a serial by its ISSN": [
        [
            of(title, None, "022 __$a0378-5955", kind="as")
            for title in ("Estuary review", "The estuary review :$ba quarterly")
        ]
    ],
    "music by its numbers": [
        [
            score("Third sonata", "Sonatas,$mpiano,$nno. 3, op. 14,$rD minor", "Lund, Ole"),
            score("Sonate", "Sonaten,$mKlavier,$nop. 14,$rd-Moll", "Lund, Ole"),
        ],
        [score("Sonata", "Sonatas,$mpiano,$nno. 4, op. 20", "Lund, Ole")],
    ],
    "music by its medium": [
        [score("Concerto", f"Concertos,$m{medium}, orchestra", "Berg, Siv")]
        for medium in ("flute", "violin")
    ],
    "films by director": [
        [film("The lamplighter", "Kino, Al", 1999), film("The lamplighter", "Kino, Al", 2008)],
        [film("The lamplighter", "Reel, Bo", 1999)],
    ],
    "seasons": [
        [
            film("Pilot boat.$nSeason 1", "Helm, Jo", 2010),
            film("Pilot boat.$pThe complete first season", "Helm, Jo", 2011),
        ],
        [film("Pilot boat.$nSeason 2", "Helm, Jo", 2011)],
    ],
    "an omnibus named after its first novel": [
        [of("Low water", "Ebb, Flo"), of("Low water", "Ebb, Flo", year=2001)],
        [of("Low water ;$bHigh water", "Ebb, Flo")],
    ],
    "a double volume under the uniform title of its second novel": [
        [of("A net of stars", "Gull, Rex", "240 12$aA net of stars")],
        [of("A keel of oak", "Gull, Rex", "240 12$aA keel of oak")],
        [of("A net of stars / A keel of oak", "Gull, Rex", "240 12$aA keel of oak")],
    ],
    "a short title without any name": [[of("Breakwaters", year=year)] for year in (1950, 1990)],
    "a summary of a report": [
        [of(f"Silt in the harbours of the north{ending}", None, "710 2_$aSilt Agency.")]
        for ending in ("", " :$bproject summary")
    ],
    "one title from sibling bodies": [
        [of("Agency dredging account", None, f"110 1_$aSkerry.$bDepartment of {name}.")]
        for name in ("Fisheries", "Lighthouses")
    ],
    "a volume with other authors' works": [
        [of("The bell buoy", "Toll, Ann"), of("The bell buoy", "Toll, Ann", year=2001)],
        [of("The bell buoy", "Toll, Ann", "700 12$aRoe, Ed.$tKelp", "700 12$aDun, Liv.$tSand")],
    ],
}


def numbered_works(case):
    prefix = list(CASES).index(case)
    return [
        {f"{prefix}-{w}-{r}": record for r, record in enumerate(work)}
        for w, work in enumerate(CASES[case])
    ]


@pytest.fixture(scope="module")
def works(tmp_path_factory):
    records = [
        book(number, *arguments, **options)
        for case in CASES
        for work in numbered_works(case)
        for number, (arguments, options) in work.items()
    ]
    return partition(load_records(tmp_path_factory.mktemp("kinds"), records))


@pytest.mark.parametrize("case", CASES)
def test_kind(works, case):
    expected = numbered_works(case)
    numbers = {number for work in expected for number in work}
    found = {work for work in works if numbers.intersection(work.split())}
    assert found == {" ".join(sorted(work)) for work in expected}
