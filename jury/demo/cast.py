"""The demo's people and topics. All are invented."""

STAFF = {
    "chair": "Hélène Marchetti",
    "juror": "Tomáš Veselý",
    "second-juror": "Amara Okonjo",
    "supervisor": "Ingrid Solheim",
    "admin": "Noor Haddad",
}

STUDENTS = {
    "alice": "Alice Fontaine",
    "bao": "Nguyễn Quốc Bảo",
    "chiara": "Chiara Bellandi",
    "dimitra": "Δήμητρα Παπαδάκη",
    "emeka": "Emeka Adeyinka",
    "farid": "Farid Benslimane",
    "greta": "Greta Lindqvist",
    "hana": "Hana Šťastná",
}

# Key: title, supervisor, places.
TOPICS = {
    "soil": ("Carbon in forest soils", STAFF["supervisor"], 1),
    "ice": ("Melting of alpine glaciers", STAFF["supervisor"], 1),
    "bees": ("Wild bees in cities", "Rafael Quintero", 1),
    "reef": ("Sound on coral reefs", "Rafael Quintero", 1),
    "river": ("Plastics in rivers", "Mei Tanabe", 2),
    "wheat": ("Wheat under drought", "Mei Tanabe", 1),
}
CAPS = {"Rafael Quintero": 1}

# For each student: topic, rank, value.
WISHES = {
    "alice": [("soil", 1, "18"), ("ice", 2, "16.5"), ("river", 3, "15")],
    "bao": [("soil", 1, "17.5"), ("wheat", 2, "13")],
    "chiara": [("bees", 1, "16"), ("reef", 1, "17"), ("river", 2, "14")],
    "dimitra": [("reef", 1, "16.5"), ("river", 2, "15.5")],
    "emeka": [("wheat", 1, "15"), ("soil", 2, "14")],
    "farid": [("ice", 1, "14.5"), ("river", 2, "13"), ("bees", 3, "12")],
    "greta": [("river", 1, "13.5"), ("bees", 2, "14")],
    "hana": [("wheat", 1, "12.5"), ("ice", 1, "12")],
}

# Those who have accepted in advance, and the worst rank that they keep. They are next in line.
IN_ADVANCE = {"emeka": 1, "greta": 2}

# The students of the campaign that is still being scored, and their topics, best first.
APPLICANTS = {
    "ilyas": ("Ilyas Karaca", ["soil", "river"]),
    "jade": ("Jade Morvan", ["bees", "wheat", "soil"]),
    "kofi": ("Kofi Boateng", ["ice", "reef"]),
    "lucia": ("Lucía Arrieta", ["river", "bees"]),
}

# The campaign with funds. Topic: supervisor, group. Student: name, values in their order.
SEA_TOPICS = {
    "Whale song": ("Rafael Quintero", "Marine lab"),
    "Deep corals": ("Rafael Quintero", "Marine lab"),
    "Plankton blooms": (STAFF["supervisor"], ""),
    "Ocean currents": (STAFF["supervisor"], ""),
    "Moving dunes": ("Mei Tanabe", "Coast"),
    "Salt marshes": ("Mei Tanabe", "Coast"),
}
SEA_STUDENTS = {
    "maya": ("Maya Lindgren", {"Whale song": 18}),
    "nils": ("Nils Aubert", {"Deep corals": 17, "Plankton blooms": 15}),
    "oona": ("Oona Kelleher", {"Ocean currents": 14}),
    "pavel": ("Pavel Dvořák", {"Moving dunes": 13}),
    "rania": ("Rania Saleh", {"Salt marshes": 12}),
}

# The campaign that is over. Each student has one topic and one value, best first.
FINISHED = "Forests"
FINISHED_STUDENTS = {
    "maelle": ("Maëlle Kerouan", "soil", 18),
    "omar": ("Omar Tazi", "bees", 17),
    "priya": ("Priya Raman", "river", 16),
    "quentin": ("Quentin Leroux", "wheat", 14),
    "rosa": ("Rosa Almeida", "river", 12),
}


def address(key: str) -> str:
    return f"{key}@demo.example"
