"""The roles a column can have, and the headings by which each is recognised.

A heading is split into words and run together again, so that ``Fixed Cost`` and ``fixed_cost`` are one. It is
looked up whole, then without its unit, then as a label such as ``store id``, and last by its ending. Each match
has a rank, which settles which of two columns gets a role.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from fl_core.model.columns import COLUMNS, columns_of

ROLES = {
    "name": "name",
    "site": "site name",
    "client": "client name",
    "type": "site or client",
    "x": "x",
    "y": "y",
    "lat": "latitude",
    "lon": "longitude",
    "geometry": "shape (WKT)",
    **{column.key: column.key.replace("_", " ") for column in COLUMNS.values()},
    "status": "must open or close",
    "cost": "cost or distance",
    "rate": "cost for each km or mile",
    "one_way": "one-way street",
    "ignore": "not used",
}
"""Each role, with how it is described to people."""

LABEL_ROLES = ("name", "site", "client")

LONGEST_HEADING = 200
"""Only so many characters of a heading are read, which keeps the patterns quick on any cell."""

AMOUNTS = {side: tuple(column.key for column in columns_of(side)) for side in ("site", "client")}
SIDE_OF = {role: side for side, roles in AMOUNTS.items() for role in roles}
AXES = (("lon", "lat"), ("x", "y"))

SITE_WORDS = (
    "facility facilities site sites warehouse warehouses depot depots plant plants factory factories hub hubs dc "
    "distributioncenter distributioncentre candidate candidates server supplier standort standorte lager werk "
    "werke entrepot entrepots usine almacen almacenes planta fabrica deposito armazem magazzino magazijn magazyn"
)
CLIENT_WORDS = (
    "client clients customer customers demandpoint demandpoints consumer market markets kunde kunden cliente "
    "clientes clienti klant klanten klient markt marche mercado"
)
EITHER_WORDS = (
    "store stores shop shops outlet retailer branch school schools hospital hospitals clinic clinics station "
    "stations library shelter center centre filiale magasin tienda schule ecole escuela"
)
"""Sites beside customers, but clients beside warehouses."""

SERVED_WORDS = "student students pupil patient patients household resident incident home user"

# For each role, its headings from the surest to the least sure. One marked * may also end a longer heading.
_HEADINGS = {
    "name": (
        "name names label nom nombre nome naam nazwa",
        "city town place location village municipality point node ort stadt ville ciudad cidade citta title",
        "id code zip zipcode postcode postalcode plz tract geoid key",
        "*name *id county district region area zone state country address",
    ),
    "site": (SITE_WORDS, EITHER_WORDS, "origin from source src input start von origen origine i u"),
    "client": (CLIENT_WORDS, SERVED_WORDS, "destination dest dst to target end nach destino j v"),
    "type": ("type role kind", "*type *role category class"),
    "x": (
        "x xcoord xcoordinate coordx xpos posx xposition",
        "*x *xcoord *xcoordinate *easting east xkoordinate rechtswert abscisse",
    ),
    "y": (
        "y ycoord ycoordinate coordy ypos posy yposition",
        "*y *ycoord *ycoordinate *northing north ykoordinate hochwert ordonnee",
    ),
    "lat": ("*lat *latitude latitud latitudine breite breitengrad breedtegraad",),
    "lon": ("*lon *lng *long *longitude longitud longitudine langengrad lengtegraad",),
    "demand": (
        "*demand demands firstdemand nachfrage bedarf demande demanda domanda vraag popyt",
        "*population *pop *weight weights inhabitants residents people einwohner habitants poblacion habitantes "
        "populacao popolazione inwoners requirement requirements",
        "quantity qty volume orders units load requests households",
    ),
    "opening_cost": (
        "*openingcost *openingcosts *fixedcost *fixedcosts *opencost *setupcost *setupcosts *fixedcharge "
        "*facilitycost *sitecost *buildcost *buildingcost *constructioncost costtoopen fixcost fixkosten "
        "fixekosten coutfixe coutsfixes coutdouverture costofijo costefijo costosfijos custofixo costofisso "
        "vastekosten kosztstały",
        "opening fixed setup *rent miete loyer alquiler lease capex investment",
    ),
    "capacity": (
        "*capacity capacities cap kapazitat kapazitaet capacite capacidad capacidade capacita capaciteit",
        "supply maxload maxdemand angebot oferta offre",
    ),
    "status": ("status forced",),
    "cost_curve": ("costcurve",),
    "cost": (
        "cost costs unitcost costperunit servicecost transportcost transportationcost shippingcost kosten "
        "cout costo coste custo",
        "*distance *dist length km miles kilometers kilometres meters metres entfernung distanz distancia "
        "distanza afstand",
        "time traveltime drivetime duration minutes mins seconds secs hours latency "
        "zeit fahrzeit dauer temps duree tiempo",
        "totalcost aggcost",
        "*time *duration *minutes *seconds *length *miles *kilometers *km",
    ),
    "rate": (
        "costperkm costpermile costperkilometre costperkilometer rateperkm ratepermile costkm costmile",
    ),
    "one_way": ("oneway",),
}
# A column with no headings above is known by its own name.
_HEADINGS |= {role: (role.replace("_", ""),) for role in SIDE_OF if role not in _HEADINGS}
_UNITS = re.compile(
    r"(?: (?:\d+(?: s)?|in|per|pro|par|por|en|year|month|week|day|jahr|km|m|mi|miles|min|ms|s|kg|t|tons|tonnes"
    r"|units|pallets|usd|eur|gbp|deg|degrees|dd|wgs|ft|k|keur|kusd|thousands?|millions?|mio|tsd))+$"
)
_OTHER_QUANTITY = {
    "min",
    "minimum",
    "per",
    "used",
    "unused",
    "spare",
    "remaining",
    "unmet",
    "percent",
    "share",
}
_LABEL_ENDINGS = ("name", "id", "code", "no", "nr", "number", "index", "node")
_RATE = re.compile(r"(?i)(cost|rate|price|[$€£]).*(\bper\b|/|_per_)[\W_]*(\w+[ -])?(km|mile|kilomet)")

CODE_RANK = 3
"""Added to the rank of ``store id`` and the like, so that ``store name`` wins."""

ENDING_RANK = 10
"""Added to the rank of a heading that only ends in a known word, so that any whole match wins."""

_COUNTED_CELLS = 60
_FULL_WIDTH_BRACKETS = str.maketrans("（）［］", "()[]")


class Guess(NamedTuple):
    """A heading's likely role. Of two columns with one role, the lower rank wins."""

    role: str
    rank: int


def _index(endings: bool) -> dict[str, Guess]:
    """The guess for each known heading, or for each known ending."""
    guesses = {}
    for role, tiers in _HEADINGS.items():
        for rank in reversed(range(len(tiers))):  # so that a word in two tiers keeps the surer
            for word in tiers[rank].split():
                if not endings:
                    guesses[word.lstrip("*")] = Guess(role, rank)
                elif word.startswith("*"):
                    guesses[word.lstrip("*")] = Guess(role, rank + ENDING_RANK)
    return guesses


_WHOLE = _index(endings=False)
_ENDINGS = _index(endings=True)


def with_plain_brackets(heading: str) -> str:
    """The part of a heading that is read, without the full-width brackets that East Asian keyboards type."""
    return heading[:LONGEST_HEADING].translate(_FULL_WIDTH_BRACKETS)


def words(text: str) -> list[str]:
    """Split at spaces, punctuation, digits and capitals, without case or accents."""
    plain = text[:LONGEST_HEADING]
    if not plain.isascii():
        plain = "".join(c for c in unicodedata.normalize("NFKD", plain) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


@lru_cache(maxsize=4096)
def recognise(heading: str) -> Guess | None:
    """The role that a heading suggests, in any case and spacing, with or without a unit."""
    heading = with_plain_brackets(heading)
    whole = words(re.sub(r"[(\[].*?[)\]]", " ", heading))
    if exact := _WHOLE.get("".join(whole)):
        return exact
    if _RATE.search(heading):
        return Guess("rate", 1)
    parts = _UNITS.sub("", " ".join(whole)).split()
    if guess := _WHOLE.get("".join(parts)):
        numbered = guess.role in LABEL_ROLES and whole[-1].isdigit()  # "Customer 2" heads costs, not names
        return None if numbered else guess
    if not _OTHER_QUANTITY.isdisjoint(parts):
        return None
    return _as_label(parts) or _by_ending(parts)


def _as_label(parts: list[str]) -> Guess | None:
    """The guess for a heading such as ``is depot``, ``store id`` or ``from city``."""
    if len(parts) < 2:
        return None
    if parts[0] == "is":
        flag = _WHOLE.get("".join(parts[1:]))
        if flag and flag.role in ("site", "client"):
            return flag
    if parts[-1] in _LABEL_ENDINGS:
        owner = _WHOLE.get("".join(parts[:-1]))
        if owner and owner.role in LABEL_ROLES:
            return owner if parts[-1] == "name" else Guess(owner.role, owner.rank + CODE_RANK)
    if len(parts) == 2 and parts[0] in ("from", "to"):
        noun = _WHOLE.get(parts[1])
        if noun and noun.role == "name":
            return _WHOLE[parts[0]]
    return None


def _by_ending(parts: list[str]) -> Guess | None:
    """The guess for the longest known ending."""
    for start in range(1, len(parts)):
        ending = "".join(parts[start:])
        if ending in _ENDINGS:
            return _ENDINGS[ending]
    return None


def count_recognised(cells: list[str]) -> int:
    return sum(recognise(cell) is not None for cell in cells[:_COUNTED_CELLS] if cell)


def role_named(text: object) -> str | None:
    """A role as the user typed it: ``opening-cost``, ``Latitude`` and ``facility`` all work."""
    typed = "_".join(words(str(text)))
    if typed in ROLES:
        return typed
    guess = recognise(typed)
    return guess.role if guess and guess.rank < ENDING_RANK else None


def side_named(text: str) -> int:
    """1 if a title or file name speaks of sites, −1 if of clients, else 0."""
    found = set(words(text))
    sites = not found.isdisjoint(f"{SITE_WORDS} supply".split())
    clients = not found.isdisjoint(f"{CLIENT_WORDS} demand demands".split())
    return sites - clients
