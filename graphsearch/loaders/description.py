"""What one record says, freed from its format. Grouping and the triples are made from this."""

from msgspec import Struct

from graphsearch.loaders.record import RecordKey
from graphsearch.ontology.terms import Kind

Attribute = tuple[str, str | int]
"""A property and a literal."""


class Value(Struct, frozen=True, gc=False, array_like=True, omit_defaults=True):
    """Immutable, and compact in memory and when packed."""


class Name(Value, frozen=True, tag=0, cache_hash=True):
    """A person or corporate body as one heading gives it."""

    kind: Kind
    name: str
    dates: str = ""
    fuller: str = ""
    """The forenames in full, where ``name`` has initials."""
    identifiers: tuple[str, ...] = ()
    original_script: str = ""


class Credit(Value, frozen=True):
    agent: Name
    role: str
    """A code of ``ROLES``; empty if the record does not say."""


class Title(Value, frozen=True):
    main: str
    number: str = ""
    part: str = ""
    """The name of a part, which may follow its number."""
    subtitle: str = ""
    nonfiling: int = 0
    """The length of the initial article, if the record gives it."""
    others: tuple[str, ...] = ()
    """The further titles of a volume that holds several works and has no title of its own."""

    @property
    def proper(self) -> str:
        first = ". ".join(filter(None, (self.main, self.number, self.part)))
        return " ; ".join((first, *self.others))


class Original(Value, frozen=True):
    """What the record says that its work is called."""

    title: Title
    source: str
    """Where it says so, in words for the reader: "uniform title (240)"."""


class Citation(Value, frozen=True):
    """Another work that the record names."""

    relation: str
    """A relation of ``words.toml``, "series", or "related" if the record does not say."""
    title: Title
    creator: Name | None = None
    identifiers: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    """Control and standard numbers of a record that describes it."""
    certain: bool = True
    """Whether this is surely a work. A line of contents may be a mere chapter."""


class Subject(Value, frozen=True, tag=1, cache_hash=True):
    kind: Kind
    term: str
    identifiers: tuple[str, ...] = ()


class Series(Value, frozen=True, tag=2, cache_hash=True):
    title: Title
    creator: Name | None = None
    record: str = ""
    """Its number, if the title alone could be anybody's: "Annual report"."""


Heading = Name | Subject | Series
"""What many records share, and is identified across the whole catalogue."""


class Types(Value, frozen=True):
    languages: tuple[str, ...]
    contents: tuple[str, ...]
    media: tuple[str, ...]
    carriers: tuple[str, ...]
    forms: tuple[str, ...]


class Evidence(Struct, gc=False, array_like=True):
    """The part of a description that grouping reads, and so has in memory for every record."""

    key: RecordKey
    title: Title
    originals: tuple[Original, ...]
    """The best source first."""
    variants: tuple[str, ...]
    work_identifiers: tuple[str, ...]
    numbers: tuple[str, ...]
    """ISBNs and control numbers by which other records may point at this one."""
    numbering: tuple[tuple[str, str], ...]
    """Its place in each series of reports, volumes or map sheets: the series and the number."""
    is_collection: bool
    is_translation: bool
    is_abridged: bool
    responsibility: str
    """What the record says in prose of who made it, and from what."""
    creator: Name | None
    credits: tuple[Credit, ...]
    types: Types
    year: int | None
    original_year: int | None
    publisher: str
    opening: str
    """The first words of its summary."""
    subjects: tuple[Subject | Name, ...]
    citations: tuple[Citation, ...]
    series: tuple[Series, ...]
    """Taken out of the citations when those are analysed."""

    def headings(self) -> list[Heading]:
        cited: list[Citation | Series] = [*self.citations, *self.series]
        return [
            *[credit.agent for credit in self.credits],
            *self.subjects,
            *[work.creator for work in cited if work.creator],
            *self.series,
        ]


class Description(Evidence, gc=False):
    """Packed as an array, whose beginning can be unpacked as ``Evidence``."""

    is_serial: bool
    labels: str
    """What it says of its form in prose: genres, edition, medium."""
    dewey: str
    lcc: str
    work_attributes: list[Attribute]
    summaries: list[str]
    manifestation_attributes: list[Attribute]
    items: list[list[Attribute]]
