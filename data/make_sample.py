"""Write the synthetic Spanish-English sample: python data/make_sample.py [FOLDER]."""

import random
import sys
from pathlib import Path

SEED = 1
SIZES = {"train": 4000, "dev": 200, "test": 200}

Phrase = tuple[str, str]  # Spanish, English


def table(text: str) -> list[list[str]]:
    return [[field.strip() for field in entry.split("/")] for entry in text.split(";")]


# Spanish noun / gender / English noun
THINGS = table(
    """maleta/f/suitcase; llave/f/key; bicicleta/f/bicycle; cámara/f/camera; chaqueta/f/jacket; mesa/f/table;
    silla/f/chair; lámpara/f/lamp; camisa/f/shirt; mochila/f/backpack; toalla/f/towel; botella/f/bottle;
    libro/m/book; coche/m/car; mapa/m/map; sombrero/m/hat; teléfono/m/phone; cuaderno/m/notebook;
    abrigo/m/coat; regalo/m/gift; espejo/m/mirror; vestido/m/dress; taza de té/f/tea cup;
    saco de dormir/m/sleeping bag; billete de tren/m/train ticket; tarjeta de crédito/f/credit card"""
)
PLACES = table(
    """estación/f/station; playa/f/beach; farmacia/f/pharmacy; biblioteca/f/library; plaza/f/square;
    cocina/f/kitchen; tienda/f/shop; museo/m/museum; mercado/m/market; hotel/m/hotel; parque/m/park;
    aeropuerto/m/airport; restaurante/m/restaurant; parada de autobús/f/bus stop; jardín/m/garden"""
)
PEOPLE = table(
    """profesora/f/teacher; vecina/f/neighbour; niña/f/girl; doctora/f/doctor; camarero/m/waiter;
    conductor/m/driver; niño/m/boy; estudiante/m/student; cocinero/m/cook"""
)
# masculine / feminine / English
COLOURS = table(
    "rojo/roja/red; azul/azul/blue; verde/verde/green; negro/negra/black; blanco/blanca/white; gris/gris/grey"
)
QUALITIES = table(
    """nuevo/nueva/new; viejo/vieja/old; pequeño/pequeña/small; grande/grande/big; caro/cara/expensive;
    barato/barata/cheap; bonito/bonita/pretty; moderno/moderna/modern"""
)
# Spanish infinitive / Spanish past / English infinitive / English past
VERBS = table(
    """comprar/compró/buy/bought; vender/vendió/sell/sold; encontrar/encontró/find/found; ver/vio/see/saw;
    perder/perdió/lose/lost; traer/trajo/bring/brought; llevar/llevó/take/took; usar/usó/use/used"""
)
NAMES = "Ana Luis Marta Pedro Elena Carlos Lucía Jorge Sofía Pablo".split()
CITIES = table("Madrid/Madrid; Sevilla/Seville; Londres/London; Lisboa/Lisbon; Roma/Rome; Nueva York/New York")
DAYS = table(
    """lunes/Monday; martes/Tuesday; miércoles/Wednesday; jueves/Thursday; viernes/Friday; sábado/Saturday;
    domingo/Sunday"""
)
NUMBERS = table("dos/two; tres/three; cuatro/four; cinco/five; seis/six; siete/seven; ocho/eight; diez/ten")
PAST = table("ayer/yesterday; anoche/last night; esta mañana/this morning; la semana pasada/last week")
WISHES = table("quiero/I want to; necesito/I need to; queremos/we want to; me gustaría/I would like to")
ROOMS = table("doble/double; individual/single; tranquila/quiet; grande/big; barata/cheap")
EXTRAS = table("con vistas al mar/with a sea view; con balcón/with a balcony; con ducha/with a shower")
GREETINGS = table("hola/hello; buenos días/good morning; buenas tardes/good afternoon; perdone/excuse me")
DETERMINERS = table("el/la/the; el/la/the; un/una/a; este/esta/this; mi/mi/my; nuestro/nuestra/our")

# Each {slot} is filled once, with a phrase and its translation.
TEMPLATES = table(
    """{person} {did} {thing} en {place}./{person} {did} {thing} at {place}.;
    {past} {person} {did} {thing}./{person} {did} {thing} {past}.;
    {person} no {didnt} {thing}./{person} didn't {didnt} {thing}.;
    {person} lo {did} {past}./{person} {did} it {past}.;
    ¿dónde {didnt} {person} {thing}?/where did {person} {didnt} {thing}?;
    ¿quién {did} {owned}?/who {did} {owned}?;
    {owned} está en {place}./{owned} is at {place}.;
    {wish} {do} {thing} el {day}./{wish} {do} {thing} on {day}.;
    ¿puede {do} {thing}, por favor?/can you {do} {thing}, please?;
    {greeting}, ¿dónde está {place}?/{greeting}, where is {place}?;
    {greeting}, ¿cuánto cuesta {thing}?/{greeting}, how much does {thing} cost?;
    {thing} cuesta {price} euros./{thing} costs {price} euros.;
    {wish} reservar {room} para {number} noches./{wish} book {room} for {number} nights.;
    quiero {room}, por favor./I want {room}, please.;
    ¿tienen {room} para el {day}?/do you have {room} for {day}?;
    el tren a {city} sale el {day} a las {number}./the train to {city} leaves at {number} on {day}.;
    a {name} le gusta {thing}./{name} likes {thing}.;
    ¿hay {some} cerca de {place}?/is there {some} near {place}?;
    si {name} va a {city}, {wish} {do} {thing}./if {name} goes to {city}, {wish} {do} {thing}."""
)


def noun_phrase(rng: random.Random, nouns: list[list[str]], adjectives: list[list[str]], article: int = -1) -> Phrase:
    """Spanish puts the adjective after the noun and makes it agree; English puts it before."""
    spanish, gender, english = rng.choice(nouns)
    determiner = DETERMINERS[article] if article >= 0 else rng.choice(DETERMINERS)
    if adjectives and rng.random() < 0.6:
        adjective = rng.choice(adjectives)
        spanish, english = f"{spanish} {adjective[gender == 'f']}", f"{adjective[2]} {english}"
    before_vowel = determiner[2] == "a" and english[0] in "aeiou"
    return f"{determiner[gender == 'f']} {spanish}", f"{'an' if before_vowel else determiner[2]} {english}"


def slots(rng: random.Random) -> dict[str, Phrase]:
    name, price, verb = rng.choice(NAMES), str(rng.randrange(5, 100, 5)), rng.choice(VERBS)
    owned = noun_phrase(rng, THINGS, COLOURS, article=0)
    room, extra = rng.choice(ROOMS), rng.choice([*EXTRAS, ["", ""]])
    lists = {"past": PAST, "wish": WISHES, "day": DAYS, "number": NUMBERS, "city": CITIES, "greeting": GREETINGS}
    chosen = {slot: rng.choice(entries) for slot, entries in lists.items()}
    return {slot: (spanish, english) for slot, (spanish, english) in chosen.items()} | {
        "name": (name, name),
        "price": (price, price),
        "person": (name, name) if rng.random() < 0.4 else noun_phrase(rng, PEOPLE, [], article=0),
        "thing": noun_phrase(rng, THINGS, COLOURS + QUALITIES),
        "place": noun_phrase(rng, PLACES, QUALITIES[:4], article=0),
        "some": noun_phrase(rng, PLACES, QUALITIES[2:], article=2),
        "owned": (f"{owned[0]} de {name}", f"{name}'s {owned[1].removeprefix('the ')}"),
        "room": (f"una habitación {room[0]} {extra[0]}".strip(), f"a {room[1]} room {extra[1]}".strip()),
        "do": (verb[0], verb[2]),
        "did": (verb[1], verb[3]),
        "didnt": (verb[1], verb[2]),
    }


def capitalised(sentence: str) -> str:
    start = int(sentence[0] == "¿")
    return sentence[:start] + sentence[start].upper() + sentence[start + 1 :]


def sentence_pair(rng: random.Random) -> Phrase:
    template, filled = rng.choice(TEMPLATES), slots(rng)
    spanish, english = (template[side].format(**{k: v[side] for k, v in filled.items()}) for side in (0, 1))
    return capitalised(spanish.replace(" de el ", " del ")), capitalised(english)


def main(folder: Path) -> None:
    rng = random.Random(SEED)
    unique: dict[str, str] = {}
    while len(unique) < sum(SIZES.values()):
        unique.setdefault(*sentence_pair(rng))
    pairs = list(unique.items())
    rng.shuffle(pairs)
    folder.mkdir(parents=True, exist_ok=True)
    for part, size in SIZES.items():
        chosen, pairs = pairs[:size], pairs[size:]
        for side, language in enumerate(("es", "en")):
            text = "".join(pair[side] + "\n" for pair in chosen)
            (folder / f"{part}.{language}").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "sample")
