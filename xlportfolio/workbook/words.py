"""Synonyms of our column headers in the main European languages, to recognise users' own lists."""

from xlportfolio.tables.vocabulary import Vocabulary

_NAME = "name, title, naam, nom, nombre, nome, nazwa, namn, navn, название, наименование"
_NO_NAME = (
    "owner, manager, lead, leader, contact, sponsor, author, responsible, assignee, status, url, "
    "link, email, mail, date, depends, dependencies, prerequisite, prerequisites, predecessors, "
    "requires, after, note, notes, comment, comments, remark, remarks, source, unit, currency"
)


def _named(*things: str) -> str:
    """Each thing by itself, and as `thing name`, `thing title` and `name of thing`."""
    forms = ("{}", "{}s", "{} name", "{} title", "name of {}", "name of the {}", "{}name")
    return ", ".join(form.format(thing) for thing in things for form in forms)


PROJECT = Vocabulary(
    headers=_named(
        *("project", "measure", "initiative", "strategy", "action", "intervention", "proposal"),
        *("option", "lever", "scheme", "opportunity", "activity", "idea", "candidate", "task"),
        *("abatement measure", "abatement option", "mitigation measure", "management strategy"),
        *("capital project", "projekt", "maßnahme", "massnahme"),
    )
    + f", {_NAME}, strategies, activities, bezeichnung, titel, vorhaben, maßnahmen, projet, "
    "nom du projet, mesure, titre, intitulé, proyecto, nombre del proyecto, medida, título, "
    "actuación, progetto, misura, titolo, intervento, projeto, projecto, maatregel, projectnaam, "
    "åtgärd, tiltak, tiltag, prosjekt, zadanie, działanie, tytuł, nazwa projektu, проект, "
    "название проекта, наименование проекта, мероприятие, наименование мероприятия",
    weak="description, item, what, beschreibung, libellé, descripción, descrizione, omschrijving, "
    f"technology, asset, {_NAME}",
    never=f"{_NO_NAME}, department, ward, district, fund, category, type, region",
)
COST = Vocabulary(
    headers="capital, capital expenditure, capital outlay, capital required",
    parts="cost, costs, capex, investment, investments, outlay, expenditure, spend, spending, "
    "kosten, investition, investitionen, investitionskosten, gesamtkosten, projektkosten, "
    "investitionssumme, coût, coûts, investissement, coste, costes, costo, costi, costos, "
    "inversión, investimento, custo, custos, investering, investeringen, kostnad, kostnader, "
    "omkostning, koszt, koszty, nakłady, náklady, kustannus, стоимость, затраты, инвестиции",
    weak="amount, budget, price, ask, requested, request, funding, estimate, quoted, quote, "
    "betrag, "
    "preis, montant, prix, importe, presupuesto, precio, importo, prezzo, orçamento, bedrag, "
    "kwota, budżet, belopp, сумма, бюджет",
    weakening="annual, yearly, annualised, annualized, lifetime, lifecycle, other",
    never="saving, savings, saved, avoided, avoidance, reduction, benefit, benefits, return, "
    "effectiveness, effective, efficiency, ratio, index, score, rank, rating, marginal, abatement, "
    "levelised, levelized, unit, average, cumulative, opex, operating, operational, running, "
    "maintenance, o, om, centre, center, code, id, type, category, class, share, percent, "
    "variance, "
    "overrun, actual, actuals, spent, date, year, remaining, payback, recovery, co2, co2e, carbon, "
    "energy, fuel, electricity, gas, einsparung, économie, économies, ahorro",
    total=True,
)
ID = Vocabulary(
    headers="id, project id, projectid, measure id, action id, item id, initiative id, task id, "
    "ref, ref no, reference, project ref, project reference, code, project code, key, no, nr, #, "
    "n, "
    "project no, project nr, project #, number, project number, wbs, nummer, projektnummer, "
    "projekt nr, projekt id, lfd nr, numéro, número, numero, código, codice, lp, номер, код"
)
MUST = Vocabulary(
    headers="must, must do, must have, mandatory, is mandatory, mandatory y per n, mandatory "
    "project, required, committed, compulsory, obligatory, statutory, pflicht, muss, "
    "verpflichtend, obligatoire, obligatorio, obbligatorio, obrigatório, verplicht, obligatorisk, "
    "obowiązkowy, обязательный"
)
REQUIRES = Vocabulary(
    headers="requires, depends on, depends, depends upon, dependent on, dependency, dependencies, "
    "prerequisite, prerequisites, pre requisite, pre requisites, voraussetzung, voraussetzungen, "
    "abhängig von, dépend de, prérequis, depende de, dipende da, afhankelijk van, зависит от"
)
AFTER = Vocabulary(
    headers="after, only after, starts after, start after, predecessor, predecessors, vorgänger, "
    "prédécesseur, prédécesseurs, predecesoras, predecessori, voorganger"
)
BINDING = Vocabulary(
    parts="mandatory, compulsory, obligatory, prerequisite, prerequisites, depends, dependency, "
    "dependencies, predecessor, predecessors, blocked, blocker, blockers"
)
COMPELLING = Vocabulary(
    parts="must, required, regulatory, legal, legally, law, statutory, compliance, committed"
)
EXCLUDES = Vocabulary(parts="excludes, exclusive, exclusion, exclusions, incompatible, conflicts")
OUTSIDE = Vocabulary(
    headers="to date, spent to date, spend to date, out years, outyears",
    parts="prior, previous, earlier, future, later, beyond, thereafter, subsequent",
    never="saving, savings, benefit, benefits, score, rank",
)
DURATION = Vocabulary(
    headers="duration, project duration, duration years, duration in years, dauer, durée, "
    "duración, durata, duração, duur"
)
LEAD_TIME = Vocabulary(
    headers="lead time, leadtime, lead, lead time months, lead time in months, lead time years, "
    "implementation time, time to implement, delivery time, build time, vorlaufzeit, "
    "umsetzungsdauer, délai, plazo, doorlooptijd"
)
LIFETIME = Vocabulary(
    headers="lifetime, life, life time, lifespan, life span, asset life, measure life, life years, "
    "useful life, service life, economic life, technical life, lifetime years, lifetime in years, "
    "lebensdauer, nutzungsdauer, durée de vie, vida útil, vita utile, levensduur"
)
_SAVED = (
    "saving",
    "savings",
    "cost saving",
    "cost savings",
    "net saving",
    "net savings",
    "opex saving",
    "opex savings",
    "energy cost saving",
    "energy cost savings",
    "financial saving",
    "financial savings",
)
SAVING = Vocabulary(
    headers=", ".join(
        form.format(saved)
        for saved in _SAVED
        for form in ("{}", "annual {}", "yearly {}", "{} per year", "{} per yr", "{} a year")
    )
    + ", einsparung, kosteneinsparung, jährliche einsparung, économie annuelle, ahorro anual"
)
MIN_SIZE = Vocabulary(headers="minimum size, min scale, minimum scale, smallest size")
PERIOD = Vocabulary(
    headers="period, periods, year, years, fiscal year, financial year, budget year, plan year, "
    "spend year, calendar year, fy, quarter, "
    "month, jahr, quartal, periode, année, exercice, trimestre, año, periodo, anno, ano, jaar, "
    "år, rok, год, период"
)
START = Vocabulary(headers="start, start year, planned start, start period, startjahr, beginn")
EARLIEST = Vocabulary(headers="earliest start, earliest year, not before, frühester start")
LATEST = Vocabulary(headers="latest start, latest year, start by, spätester start")
PLACE = Vocabulary(
    parts="site, location, building, facility, plant, place, standort, lieu, sitio, sede, locatie"
)
BUDGET = Vocabulary(
    parts="budget, budgets, presupuesto, orçamento, budżet, бюджет",
    weak="amount, available, funds, funding, capex, money, limit, betrag, montant, importe",
    never="spent, used, remaining, left, actual",
)

USUAL = Vocabulary(headers="bau, baseline, baseline emissions, bau emissions, forecast")

SUPPLIER = Vocabulary(
    headers=_named("supplier", "vendor", "bidder", "company", "provider", "manufacturer")
    + ", lieferant, anbieter, fournisseur, proveedor, fornitore, fornecedor, leverancier, "
    "leverantör, dostawca, поставщик",
    weak=_NAME,
    never=f"{_NO_NAME}, country, city",
)
UNIT_COST = Vocabulary(
    parts="price, cost, preis, stückpreis, stückkosten, prix, coût, precio, coste, prezzo, costo, "
    "preço, prijs, pris, cena, цена",
    weak="rate, quote, bid, tariff",
    weakening="current, old, previous, last, target",
    never="break, fixed, setup, set, onboarding, tooling, total, annual, score, rank, index, "
    "handling, freight, transport, shipping, area, carbon, fix, fixe",
)
SUSTAINABILITY = Vocabulary(
    parts="sustainability, esg, ecovadis, csr, nachhaltigkeit, durabilité, rse, sostenibilidad, "
    "sostenibilità, sustentabilidade, duurzaamheid, hållbarhet",
    weak="environmental, green, eco",
    never="risk, rank, date, year, emissions, footprint",
)
FIXED_COST = Vocabulary(
    headers="fixed costs, setup cost, set up cost, onboarding cost, tooling cost, fixkosten, coût "
    "fixe, coste fijo"
)
SERVICE = Vocabulary(headers="service level, otif, otd, on time, on time delivery, liefertreue")
CURRENT_SHARE = Vocabulary(headers="share today, today s share, current split, current allocation")
ITEM = Vocabulary(
    headers=_named("item", "part", "article", "product", "material")
    + ", sku, part number, part no, item no, item code, artikel, teil, pièce, artículo"
)
FROM_QUANTITY = Vocabulary(
    headers="from, from qty, min quantity, min qty, minimum quantity, moq, price break, break, "
    "quantity from, qty from, volume from, quantity break, qty break, volume break, ab menge"
)
ORDERED = Vocabulary(
    headers="demand, quantity, qty, volume, units, annual volume, annual quantity, annual qty, "
    "qty ordered, quantity ordered, menge, quantité, cantidad"
)
REJECTED = Vocabulary(parts="rejected, rejects, defective")
CAPACITY = Vocabulary(headers="max volume, max quantity, max qty, max units, kapazität, capacité")
APPROVAL = Vocabulary(parts="approved, qualified, blocked, barred, blacklisted, freigegeben")
CURRENCY = Vocabulary(headers="currency, curr, ccy, währung, devise, moneda, valuta")
PRICED_PER = Vocabulary(headers="per, price per, price unit, price basis, uom, unit, preiseinheit")
SUMMARY = Vocabulary(
    headers="lowest, lowest price, highest, highest price, best price, target, target price, "
    "median, min, minimum, max, maximum, budget, benchmark"
)
DUE = Vocabulary(parts="due, promised, requested, confirmed, soll, liefertermin")
DELIVERED = Vocabulary(
    parts="delivered, received, arrived, receipt, geliefert", never="quantity, qty, units"
)

SITE = Vocabulary(
    headers=_named("site", "location", "facility", "node") + ", standort, lieu, sitio, locatie",
    weak=f"customer, market, supplier, vendor, plant, store, city, kunde, client, {_NAME}",
    never=f"{_NO_NAME}, product, item, type, kind",
)
KIND = Vocabulary(parts="kind, type, role, typ, art, rolle, tipo, soort, echelon, tier")
KINDS_OF_SITE = (
    ("vendor", "supplier"),
    ("plant", "factory"),
    *(
        (word, "warehouse")
        for word in ("DC", "depot", "distribution centre", "distribution center")
    ),
    ("port", "hub"),
    ("customer", "market"),
)
PRODUCT = Vocabulary(
    headers=_named("product", "item", "material", "article", "sku")
    + ", goods, artikel, produkt, produit, producto, prodotto, produto"
)
QUANTITY = Vocabulary(
    parts="quantity, qty, demand, volume, units, menge, bedarf, quantité, cantidad, quantità",
    never="max, min, price, cost",
)
FROM = Vocabulary(headers="origin, source, from site, ship from, von, de, origine, origen, van")
TO = Vocabulary(headers="destination, dest, target, to site, ship to, nach, vers, destino, naar")
