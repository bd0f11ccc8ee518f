"""The description of one bibliographic record, independent of its source format.

The MARC 21 mapping builds a ``Description``. Grouping (the clustering of records into FRBR works
and expressions) and the RDF triple writer read only this.
"""

from msgspec import Struct

from graphsearch.loaders.record import RecordKey
from graphsearch.ontology.terms import Kind

Attribute = tuple[str, str | int]
"""A property IRI and its literal value."""


class CompactStruct(Struct, frozen=True, gc=False, array_like=True, omit_defaults=True):
    """The base of the value types below: immutable, and compact in memory and in MessagePack."""


class Name(CompactStruct, frozen=True, tag=0, cache_hash=True):
    """A person or corporate body, as one name heading gives it."""

    kind: Kind  # person or corporate body
    name: str
    dates: str = ""
    fuller_form: str = ""  # the forenames in full, where ``name`` has initials
    identifiers: tuple[str, ...] = ()  # authority links ($0, $1)
    original_script: str = ""  # the name in its own script (880)
    addition: str = ""  # a suffix or qualifier that tells namesakes apart ($c): "Jr.", "(Poet)"

    @property
    def label(self) -> str:
        """The name with its addition: "Holt, Gus, Jr." or "Moor, Ann (Poet)"."""
        separator = " " if self.addition.startswith("(") else ", "
        return self.name + separator + self.addition if self.addition else self.name


class Credit(CompactStruct, frozen=True):
    """An agent and its role in the resource, such as translator."""

    agent: Name
    role: str  # a MARC relator code such as "trl", or empty if the record gives no role


class Title(CompactStruct, frozen=True):
    """A title, divided into the elements that MARC subfields distinguish."""

    main: str
    number: str = ""  # the number of a part ($n)
    part: str = ""  # the name of a part ($p)
    subtitle: str = ""
    nonfiling: int = 0  # the length of the initial article, if the record gives it
    other_titles: tuple[str, ...] = ()
    """The second and later titles of a volume with several works and no collective title."""
    is_parallel: bool = False  # whether ``subtitle`` begins with the title in another language

    @property
    def proper(self) -> str:
        """The title proper: the main title, part number and part name, without the subtitle."""
        first = ". ".join(filter(None, (self.main, self.number, self.part)))
        return " ; ".join((first, *self.other_titles))

    @property
    def full(self) -> str:
        """The title proper, followed by any subtitle or parallel title."""
        if not self.subtitle:
            return self.proper
        return f"{self.proper} {'=' if self.is_parallel else ':'} {self.subtitle}"


class OriginalTitle(CompactStruct, frozen=True):
    """A title that the record gives for its work, such as a uniform title."""

    title: Title
    source: str
    """Where the title was found, worded for display: "original title (246)"."""


class Citation(CompactStruct, frozen=True):
    """A reference from the record to another work, such as its series or a work it adapts."""

    relation: str
    """Such as "adaptation_of" (see ``words.toml``) or "series"; "related" if not stated."""
    title: Title
    creator: Name | None = None
    identifiers: tuple[str, ...] = ()  # authority links of the other work
    record_numbers: tuple[str, ...] = ()
    """The control numbers, ISBNs and ISSNs of a record that describes the other work."""
    is_certain: bool = True
    """Whether this is certainly a work. An entry in a contents note may be only a chapter."""


class Subject(CompactStruct, frozen=True, tag=1, cache_hash=True):
    """The main term of a topical or geographic subject heading."""

    kind: Kind  # concept or place
    term: str
    identifiers: tuple[str, ...] = ()  # authority links ($0, $1)


class Series(CompactStruct, frozen=True, tag=2, cache_hash=True):
    """A series to which the record belongs."""

    title: Title
    creator: Name | None = None
    record_number: str = ""
    """The record's number, set only if the title is too generic to identify: "Annual report"."""


Heading = Name | Subject | Series
"""An access point that many records share. Headings are matched across the whole catalogue."""


class ResourceTypes(CompactStruct, frozen=True):
    """MARC language codes, RDA content, media and carrier types, and forms such as "Poetry".

    The main language, carrier and format each come first.
    """

    languages: tuple[str, ...]
    contents: tuple[str, ...]
    media: tuple[str, ...]
    carriers: tuple[str, ...]
    forms: tuple[str, ...]
    formats: tuple[str, ...]  # such as "large-print"
    audiences: tuple[str, ...]  # such as "children"


class Run(CompactStruct, frozen=True):
    """The years in which a serial appeared."""

    label: str  # such as "1952-", "1952-1968" or "19??-1968"
    first: int  # the first year that is certain
    last: int  # 9999 if it still appears; before ``first`` if no year is certain


class Holdings(CompactStruct, frozen=True):
    """A record's copies, and what they add to the manifestation, such as a serial's run."""

    items: list[list[Attribute]]
    attributes: list[Attribute]


class GroupingFields(Struct, gc=False, array_like=True):
    """The fields of a description that grouping reads. They stay in memory for every record."""

    key: RecordKey
    title: Title
    original_titles: tuple[OriginalTitle, ...]
    """The titles given for the work, from the most reliable source to the least."""
    variant_titles: tuple[str, ...]
    work_identifiers: tuple[str, ...]  # authority links of the record's own work
    record_numbers: tuple[str, ...]
    """ISBNs and control numbers by which other records may link to this one."""
    series_numbering: tuple[tuple[str, str], ...]
    """A (series, number) pair for each numbered series of reports, volumes or map sheets."""
    is_collection: bool  # whether it contains several works
    is_translation: bool
    is_abridged: bool
    responsibility: str
    """The statement of responsibility, and any notes on what the work is based on."""
    creator: Name | None  # the main entry (1XX)
    credits: tuple[Credit, ...]
    types: ResourceTypes
    year: int | None  # of publication
    original_year: int | None  # of the original, for a reprint or a translation
    possible_years: tuple[int, ...]  # other years of publication that the record leaves open
    publisher: str
    other_publishers: tuple[str, ...]  # the further names in the imprint
    edition: str  # the edition statement
    extent: str
    height: int  # in centimetres, or 0
    place: str  # of publication
    uniform_dates: str  # those in a uniform title, such as the date that a treaty was signed
    summary_start: str  # the beginning of the first summary
    subjects: tuple[Subject | Name, ...]
    places: tuple[Subject, ...]  # those that only subdivide a subject heading
    citations: tuple[Citation, ...]
    series: tuple[Series, ...]
    """Empty at first. Grouping moves the series here from ``citations``."""

    def headings(self) -> list[Heading]:
        """Return every name, subject and series heading, including the creators of cited works."""
        cited: list[Citation | Series] = [*self.citations, *self.series]
        return [
            *[credit.agent for credit in self.credits],
            *self.subjects,
            *self.places,
            *[work.creator for work in cited if work.creator],
            *self.series,
        ]


class Description(GroupingFields, gc=False):
    """All mapped fields of a record. Its MessagePack also decodes as ``GroupingFields``."""

    is_serial: bool  # whether it is a periodical or other serial (leader/07)
    run: Run | None
    series_numbers: list[tuple[Title, str]]  # a series' title, and the number in it
    original_script_titles: list[tuple[Title, Title]]  # each as romanized, and in its own script
    form_terms: str
    """Free text that indicates the form: genre terms, edition statement and medium."""
    dewey: str  # the Dewey class number
    lcc: str  # the Library of Congress call number
    work_attributes: list[Attribute]  # full subject headings and genres
    summaries: list[str]
    manifestation_attributes: list[Attribute]  # imprint, extent, ISBNs and notes
    items: list[list[Attribute]]  # the location, call number and barcode of each copy
