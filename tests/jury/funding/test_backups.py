import io

from grants.operations.backups.restoring import restore
from jury.preparation.selectors import students_of
from students.funding.services import stated_rules
from tests.factories import add_pairs
from tests.funding import make_fund, make_group, make_limit
from tests.grants.operations.backups import archive, empty_database
from tests.runs import finish, fresh_run, launch


def test_rules_groups_payers_and_keys_come_back_from_a_backup(campaign):
    named = add_pairs(campaign, "Émile A 1 90\nDi D 1 65")
    school = make_fund(campaign, "School", 1)
    make_fund(campaign, "Sunset", 1, make_group(campaign, "West", named["Di"]))
    make_limit(campaign, "Lab", 1, make_group(campaign, "Lab", named["A"]), funds=[school])
    launch(campaign, "rolling")
    finish(campaign)
    rules, content = stated_rules(campaign), archive()

    empty_database()
    restore(io.BytesIO(content))

    assert stated_rules(campaign) == rules
    assert [str(group) for group in named["Di"].groups.all()] == ["West"]
    assert str(fresh_run(campaign).offers.get(student=named["Di"]).fund) == "Sunset"
    assert list(students_of(campaign, "emile")) == [named["Émile"]]
