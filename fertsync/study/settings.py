"""What study.yml may say. A step asks for a setting, or for a property below, by its name."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ..messages import _
from ..model.nation import DAMPING, SLOPE_RECENCY
from ..model.sync import GAP_YEARS, PATTERN_YEARS

FORMAT = 1
LATEST = 1800
"""As a base year, which a study of residents may leave out: that of their last count."""
Year = Annotated[int, Field(ge=1800, le=2300)]
Share = Annotated[float, Field(ge=0, le=1)]
Window = Annotated[int, Field(ge=1, le=100)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Named(Section):
    name: str = ""
    name_ja: str = ""

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given


class Noun(Named):
    plural: str = ""


class Gaps(Section):
    """`fixed`; closed by a year; or set by hand, at once or by a year."""

    close_by: Year | None = None
    level: Annotated[float, Field(gt=0, le=10)] | None = None
    mean_age: Annotated[float, Field(ge=-8, le=8)] | None = None
    sd: Annotated[float, Field(ge=0.5, le=1.5)] | None = None
    by: Year | None = None

    @model_validator(mode="before")
    @classmethod
    def _fixed(cls, given: Any) -> Any:
        if isinstance(given, str) and given != "fixed":
            raise ValueError(_("write fixed, or give close_by, or level, mean_age and sd"))
        return {} if given == "fixed" else given

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.close_by and self.model_fields_set != {"close_by"}:
            raise ValueError(_("close_by closes every gap, so give it alone"))
        return self


class Group(Named):
    set: str = ""
    standard: str = ""
    gaps: Gaps | None = None


class Set(Named):
    closing: Share | None = None


class WhatIf(Named):
    tfr: float = Field(gt=0, le=10)
    by: Year


class Trend(Section):
    recency: Share = SLOPE_RECENCY
    """In the slope, each year back counts this much of the next."""
    damping: Share = DAMPING
    """What is left of the slope after each year."""


class Table(Section):
    file: str = ""
    unit: str = ""
    source: str = ""
    source_ja: str = ""
    remark: str = ""
    remark_ja: str = ""
    published: Year | None = None

    @model_validator(mode="before")
    @classmethod
    def _file_alone(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class Assumption(Section):
    never_married: float = Field(ge=0, lt=0.9)
    births_per_couple: float = Field(ge=0.5, le=10)
    marital_coefficient: float = Field(default=1, ge=0.3, le=1.5)
    divorce_coefficient: float = Field(default=1, ge=0.3, le=1.5)
    marriage_age: Annotated[float, Field(ge=15, le=40)] | None = None


class Cohort(Section):
    assumptions: dict[str, Assumption] = {}
    marriage_age: Annotated[float, Field(ge=15, le=40)] | None = None
    births_lost_per_year: float = Field(default=0.05, ge=0, le=0.2)
    check_years: list[Year] = []

    @model_validator(mode="before")
    @classmethod
    def _switched_on(cls, given: Any) -> Any:
        return {} if given in ("true", "yes") else given

    @model_validator(mode="after")
    def _has_a_baseline(self) -> Self:
        if self.marriage_age is None and any(a.marriage_age for a in self.assumptions.values()):
            raise ValueError(
                _("give marriage_age here too, for the cohort aged 35, to measure delays from")
            )
        return self


class Repairs(Section):
    control: bool = True
    shrink: bool = True
    align: bool = True


class Settings(Section):
    format: int
    title: str = "Fertility projection"
    title_ja: str = ""
    lang: Literal["en", "ja"] = "en"
    simulated: bool = False
    recipe: Literal["", "example", "japan"] = ""
    base: str
    base_name: str = ""
    base_name_ja: str = ""
    base_year: Year
    horizon: Year
    method: Literal["default", "paper", "paper_two_peaks"] = "default"
    window: Window = GAP_YEARS
    pattern_window: Window = PATTERN_YEARS
    closing: dict[str, Share] = {}
    trend: Trend = Trend()
    variants: list[str] = []
    what_if: dict[str, WhatIf] = {}
    provisional: Year | None = None
    definition: Literal["rates", "published"] = "rates"
    women_variant: str = ""
    gaps: Gaps | None = None
    nouns: dict[str, Noun] = {}
    sets: dict[str, Set] = {}
    groups: dict[str, Group] = {}
    foreign_total: str = "foreign"
    cohort: Cohort | None = None
    repairs: Repairs = Repairs()
    tables: dict[str, Table] = {}

    @model_validator(mode="before")
    @classmethod
    def _groups_as_a_list(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("groups"), list):
            return given | {"groups": {str(group): "" for group in given["groups"]}}
        return given

    @property
    def own_variants(self) -> dict[str, str]:
        """Those that need no future table, and the kind of each."""
        return {"current": "current", "trend": "trend"} | dict.fromkeys(self.what_if, "what_if")

    @property
    def chosen_variants(self) -> list[str]:
        return self.variants

    @property
    def set_closing(self) -> dict[str, float]:
        """The share of the gaps that closes, for the sets that state it."""
        return {key: entry.closing for key, entry in self.sets.items() if entry.closing is not None}

    @property
    def group_scenarios(self) -> dict[str, Gaps]:
        return {code: group.gaps for code, group in self.groups.items() if group.gaps}

    @property
    def standards(self) -> dict[str, str]:
        """For the groups that name one, the group whose age pattern they take."""
        return {code: group.standard for code, group in self.groups.items() if group.standard}

    @property
    def publication_years(self) -> dict[str, int]:
        return {kind: table.published for kind, table in self.tables.items() if table.published}

    def differences(self, other: "Settings") -> set[str]:
        """The settings and properties whose values differ, in content or in order."""
        properties = [name for name, one in vars(Settings).items() if isinstance(one, property)]
        names = [*Settings.model_fields, *properties]
        return {name for name in names if repr(getattr(self, name)) != repr(getattr(other, name))}
