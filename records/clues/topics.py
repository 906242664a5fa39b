"""What the words of a header are about, however they are shortened or run together.

Words only weigh evidence. A header with no known word is not taken to be harmless: its cells alone are judged.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache

_BEARING = {
    "redd": "redd redds nest nests nid nids frayere frayeres nido nidos",
    "count": "count ct counts counted qty quantity tally total totals sum amount nombre nb nbre compte decompte "
    "quantite effectif cantidad anzahl",
    "number": "number num no nr n numero",
    "name": "id name code label tag identifier identifiant nom key uid",
    "flag": "flag flagging marker fanion drapeau",
    "age": "age ages",
    "state": "st status state condition class type category feature etat statut classe categorie",
    "new": "new newly fresh nouveau nouveaux nouvelle nouvelles first",
    "old": "old previous previously prior revisit revisited resight resighted recount recounted existing already "
    "before "
    "ancien ancienne anciens deja",
    "running": "cumulative cum cumul cumule running accumulated",
    "date": "date dates day jour fecha datum",
    "reach": "reach troncon tramo",
    "site": "location lieu section segment site unit station transect secteur",
    "stream": "stream river creek tributary trib waterbody riviere ruisseau",
    "species": "species spp taxon espece especes especie",
    "survey": "survey surveys surveyed surveyable visit visited walked sampled inventaire inventorie releve visite "
    "prospecte prospection parcouru",
    "done": "access accessible permission done complete completed conducted performed "
    "realise realisee effectue effectuee fait",
    "not": "not non un pas sans without",
    "reason": "reason why raison motif",
    "cancelled": "cancel cancelled canceled aborted skipped missed unsurveyed unsurveyable annule annulee annulation",
    "excluded": "test trial practice false fake exclude excluded exclusion delete deleted removed void ignore omit "
    "drop invalid reject rejected discard duplicate dup faux fausse essai exclu exclure supprime doublon",
    "included": "include included valid use keep real true accepted confirmed definite valide inclus",
    "east": "easting east x longitude long lon lng",
    "north": "northing north y latitude lat",
}
# What a survey writes down beside its counts.
HARMLESS = {
    "who did the work": "observer observers surveyor surveyors crew team staff personnel initials recorder "
    "inspector reviewer technician tech biologist volunteer volunteers people person by agency organization "
    "organisation program programme project contact owner landowner user username leader observateur observateurs "
    "equipe",
    "the weather": "weather sky cloud clouds cloudy rain raining rainfall precip precipitation wind sun sunny glare "
    "wx snow air moon light humidity pressure fog meteo ciel pluie vent",
    "the water": "temperature temp celsius fahrenheit water flow discharge cfs cms gauge gage level turbidity turbid "
    "ntu clarity visibility secchi velocity vel oxygen ph conductivity salinity tide ice eau debit turbidite "
    "visibilite vitesse niveau stage do mgl tw q",
    "the habitat": "substrate sub gravel cobble boulder sand silt fines sediment embeddedness habitat pool riffle "
    "glide channel bank side cover canopy shade wood lwd debris vegetation riparian algae periphyton gradient slope "
    "elevation altitude beaver dam barrier restoration restored position superimposed superimposition "
    "overlap scour scoured dewatered substrat gravier rive",
    "a measurement": "length width depth area size height diameter distance dist pot pit tail tailspill measure "
    "measured measurement meter meters metre metres cm mm ft feet inches km mile miles rm rkm percent pct "
    "density longueur largeur profondeur taille surface",
    "the fish": "fish live lives alive dead carcass carcasses adult adults jack jacks male males female females "
    "spawner spawners sex occupied guarding attended active present run origin clip clipped adipose scale scales "
    "otolith dna genetic tissue sample samples juvenile individuals predator predation wildlife bear history "
    "hatchery wild angler anglers eagle eagles otter poisson poissons vivants carcasse",
    "the method": "method protocol gear boat raft kayak snorkel foot wading drone vehicle glasses polarized "
    "sunglasses waders equipment device tablet instrument photo photos picture image video camera gps accuracy "
    "precision hdop pdop satellites waypoint datum zone color colour certainty confidence quality rating effort "
    "epe tape battery experience permit parking methode",
    "the time": "time start end begin duration hour hours minute minutes week month year season julian doy period "
    "heure semaine mois annee saison duree",
    "the record's keeping": "entered entry edit edited editor created creation creator updated modified uploaded "
    "synced qa qc qaqc checked proofed verified reviewed approved version source file page sheet datasheet form "
    "row record index objectid fid oid globalid guid uuid saisi saisie",
    "the region": "basin watershed subbasin county province region district huc population ownership bassin",
    "comments": "comment comments note notes remark remarks description memo details commentaire commentaires "
    "remarque remarques",
}
_IDLE = "col column field var variable value data attribute item unnamed champ colonne of in on the at per de des du "
_IDLE += "recorded observed seen found observe observes observees was were is this how many"
_TOPIC = {word: topic for topic, words in {**HARMLESS, **_BEARING, "": _IDLE}.items() for word in words.split()}
_LONG_WORDS = re.compile("|".join(sorted((word for word in _TOPIC if len(word) > 3), key=len, reverse=True)))
_BREAK = re.compile(r"[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_STRANGE = "?"  # among a word's topics, for a part of it that is no known word: the "re" of "resurvey"
_STUMP = 10  # a shapefile's longest header


def plain(text: str) -> str:
    """Take the accents off a text."""
    return text if text.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def words_of(header: str) -> list[str]:
    """Split a header into words in lower case.

    >>> words_of("MeanThalwegCV"), words_of("# Frayères (2)")
    (['mean', 'thalweg', 'cv'], ['number', 'frayeres'])
    """
    return [word.lower() for word in _BREAK.split(plain(header).replace("#", " number ")) if word]


def shortens(short: str, word: str) -> bool:
    """Whether one word may be another cut short, or without its vowels.

    >>> shortens("exp", "experience"), shortens("srvy", "survey"), shortens("tree", "temperature")
    (True, True, False)
    """
    if len(short) < 2 or short[0] != word[0]:
        return False
    if len(short) > 2 and word.startswith(short):
        return True
    bones = word[0] + re.sub("[aeiou]", "", word[1:])
    return bones.startswith(short) if len(short) > 2 else bones == short


@lru_cache(maxsize=4096)
def topics_of(header: str) -> frozenset[str]:
    """Give what a header's words are about.

    >>> sorted(topics_of("ReddCnt")), sorted(topics_of("WATERTEMP")), sorted(topics_of("col7"))
    (['count', 'redd'], ['the water'], [])
    """
    return frozenset(topic for _, topics in _by_word(header) for topic in topics) - {"", _STRANGE}


def other_words(header: str, topics: Collection[str]) -> list[str]:
    """List the words of a header that are unknown, or about none of some topics.

    >>> other_words("No. of lamprey redds", ("redd", "number")), other_words("REDDCNT", ("redd", "count"))
    (['lamprey'], [])
    """
    return [word for word, own in _by_word(header) if _STRANGE in own or own.isdisjoint({"", *topics})]


def _by_word(header: str) -> Iterator[tuple[str, set[str]]]:
    words = [header.lower()] if len(header) == 2 and header.isalpha() else words_of(header)  # pH is one word
    for place, word in enumerate(words, 1):
        yield word, _of_word(word, cut=len(header) == _STUMP and place == len(words))


@lru_cache(maxsize=4096)
def _of_word(word: str, cut: bool) -> set[str]:
    if word in _TOPIC or word.removesuffix("s") in _TOPIC:
        return {_TOPIC.get(word, _TOPIC.get(word[:-1], ""))}
    whole = {_TOPIC[known] for known in _TOPIC if shortens(word, known)}
    if len(word) < 4 and not cut and not (len(word) == 3 and whole <= HARMLESS.keys()):
        whole -= HARMLESS.keys()  # too few letters to call a column harmless on
    if len(word) < 3 and not cut:
        whole &= {"date", "name"}
    if "" in whole or (whole - HARMLESS.keys() and len(word) < 5):
        whole -= HARMLESS.keys()
    parts = _LONG_WORDS.findall(word)
    if whole or sum(map(len, parts)) <= len(word) / 2:
        return whole
    strange = any(len(rest) > 1 and not _of_word(rest, cut) for rest in _LONG_WORDS.split(word))
    return {_TOPIC[part] for part in parts} | ({_STRANGE} if strange else set())
