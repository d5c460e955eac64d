"""Whatever a person can do on a campaign's pages, a program can do. A new page needs a line."""

from tests.access.routes import OF_THE_RUN, site_routes

# The pages of each part of the site -> the API's routes that do the same.
COUNTERPARTS = {
    "": """
        campaign-settings -> settings
        campaign-members campaign-remove-member -> members member
    """,
    "copying:": "copy -> copy",
    "preparation:": """
        topics new-topic edit-topic remove-topic -> topics topic
        approve-topic reject-topic -> decision
        supervisors new-supervisor edit-supervisor remove-supervisor -> supervisors supervisor
        invite-supervisor -> invite-supervisor
        students new-student student edit-student remove-student -> students student dossier
        choose rank -> ranking
    """,
    "doubles:": "list merge -> doubles differ merge",
    "imports:": """
        upload preview discard -> imports import import-options import-save
        export -> candidacies
        rules -> funds limits
    """,
    "funding:": """
        rules new-fund edit-fund remove-fund -> funds fund
        new-limit edit-limit remove-limit -> limits limit
        new-group edit-group remove-group members -> groups group group-members
        effects -> effects
    """,
    "dossiers:": """
        call new-requirement requirement remove-requirement -> requirements requirement
        new-question question remove-question placements -> questions question placements
        references -> reference-terms
        recall cancel-recall -> recall
        more-time -> more-time
        correct-group -> group-members
        letter -> reference-letter
    """,
    "applications:": """
        start -> enrol
        application -> application own-dossier own-documents notices
        choose rank withdraw -> application
        name -> own-name
        answers -> own-answers
        attach remove-document document -> own-documents own-document document
        name-referee replace-referee remind-referee -> own-referees replace-referee remind-referee
    """,
    "supervision:": """
        home propose edit remove -> topics topic topic-outcome
        applicants applicant -> applicants applicant-dossier opinions
    """,
    "scoring:": """
        home save student override -> candidacies value
        pair -> explanation
        clear-overrides -> clear-overrides
        student-eligibility pair-eligibility -> student-eligibility pair-eligibility
        queue score-student score-topic -> queue scores comments
        progress disagreements -> progress disagreements
        export-csv export-xlsx -> all-scores
        method criterion-new criterion criterion-remove -> method criteria criterion
        conflicts conflict-student conflict-topic conflict-lift -> conflicts conflict
        order order-move -> tie-break place
    """,
    "assignments:": """
        home student -> assignments uncovered
        share share-panels clear remind -> share clear-assignments remind-jurors
        panel-new panel panel-remove -> panels panel
    """,
    "stages:": """
        home new edit remove -> stages stage
        stage decide close -> stage-list stage-summary stage-student stage-close
    """,
    "meeting:": "home -> candidates leanings",
    "notices:": "home reword -> draft-notices draft-notice release-notices",
    "timetable:": """
        own calendar -> timetable timetable-calendar
        slots offer cancel relocate -> slots cancel-slots relocate-slots
        unbooked invite remind -> interviewees invite-to-book remind-to-book
        book unbook -> interview unbook
    """,
    "interviews:": "own calendar -> own-interviews open-slots interview interview-calendar",
    "circulars:": "write -> circulars circular-preview",
    "dashboard:": """
        home live launch approve -> run spending alerts approve
        offers offer what-if -> offers offer why what-if
        forecast -> forecast
        bounced retry-mail -> bounce retry-mail
    """,
    "changes:": f"""
        change -> {" ".join(f"change-{kind}" for kind in OF_THE_RUN.split())} change-resume
        student-change -> answer withdraw change-extend change-value change-address change-revoke
    """,
    "answers:": """
        status -> outcome own-positions
        offer confirm receipt withdraw -> offer answer withdraw
        in-advance in-advance-question in-advance-confirm in-advance-take-back -> standing-answer
    """,
    "in-advance:": """
        answers record take-back -> standing-answers standing-answer
        invite -> standing-invitation
    """,
    "results:": """
        home export record -> results matching close record
        why -> unfunded unused
        lists reserve-file -> main-list reserve
        minutes minutes-progress -> printout-minutes printout-minutes-file
        letters letters-progress -> printout-letters printout-letters-file
        letter student-letter -> award-letter
    """,
    "letters:": """
        edit -> letter letter-logo letter-fund letter-specimen
        release name -> letter-held letter-release name
    """,
    "publications:": """
        publish -> publications publication-preview publication-preview-pdf
        read take-down -> publication publication-pdf
    """,
    "log:": "entries export -> log",
}

# The pages that have none, by the reason.
PAGES_ONLY = {
    "Open to anyone, whereas the API always asks for a token.": """
        applications:call publications:latest publications:page publications:pdf
    """,
    "A step of signing in by mail.": "applications:link-sent",
    "Only a menu of links to other pages.": "changes:menu changes:student",
    "A blank spreadsheet for a person to fill in.": "imports:template",
    "The site's administration, in which the campaign's people have no part.": "privacy:anonymise",
}


def counterparts():
    """(page, API route)"""
    for prefix, lines in COUNTERPARTS.items():
        for line in lines.strip().splitlines():
            pages, routes = (side.split() for side in line.split("->"))
            yield from ((prefix + page, f"api:{route}") for page in pages for route in routes)


def test_each_page_of_a_campaign_has_its_route_or_a_reason():
    of_a_campaign = {name for name, needs in site_routes().items() if "campaign_id" in needs}
    pages = {name for name in of_a_campaign if not name.startswith("api:")}
    excused = {page for names in PAGES_ONLY.values() for page in names.split()}
    assert {page for page, _route in counterparts()} == pages - excused
    assert excused <= pages


def test_the_routes_that_are_named_exist():
    assert {route for _page, route in counterparts()} - site_routes().keys() == set()
