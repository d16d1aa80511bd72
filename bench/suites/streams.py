"""A synopsis after a thousand instants and after a million, beside SQL over the whole history."""
import re
from dataclasses import dataclass

from harness import Bench, Session, print_table, print_target, require_equal

VEHICLES = 50
EVENTS_AN_INSTANT = 2
SHORT = 1000
PROBES = 2000
ROUNDS = 7


@dataclass
class Question:
    name: str
    formula: str
    sql: str  # gives (vehicle, count) from the table "history"


QUESTIONS = [
    Question(
        "port calls since the depot",
        "not S(x, 'depot') since S(x, 'port')",
        """SELECT vehicle, count(*)
           FROM history LEFT JOIN (SELECT vehicle, max(step) AS left_at FROM history
                                   WHERE zone = 'depot' GROUP BY vehicle) depot USING (vehicle)
           WHERE zone = 'port' AND step >= coalesce(left_at, 0)
             AND step < (SELECT max(step) FROM history)
           GROUP BY vehicle"""),
    Question(
        "more port than depot",
        "once(S(x, 'port')) and not once(S(x, 'depot'))",
        """SELECT * FROM (SELECT vehicle, count(*) FILTER (WHERE zone = 'port')
                                          - count(*) FILTER (WHERE zone = 'depot') AS lead
                          FROM history GROUP BY vehicle) leads
           WHERE lead > 0"""),
    Question(
        "depot, then port",
        "exists t, u (S@t(x, 'depot') and S@u(x, 'port') and t < u)",
        """SELECT vehicle, sum(depots)
           FROM (SELECT vehicle, zone, count(*) FILTER (WHERE zone = 'depot') OVER (
                            PARTITION BY vehicle ORDER BY step
                            RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS depots
                 FROM history WHERE zone <> 'road') running
           WHERE zone = 'port' AND depots > 0 GROUP BY vehicle"""),
]


@dataclass
class Measured:
    stored_bytes: int
    bytes_without_counts: int
    build_seconds: float
    sql_seconds: float
    step_seconds: float = float("inf")


def make_events(db: Session, table: str, first: int, last: int) -> None:
    db.run(f"""CREATE UNLOGGED TABLE {table} AS
               SELECT step, 'v' || floor(random() * {VEHICLES}) AS vehicle,
                      (ARRAY['port', 'port', 'depot', 'road'])[1 + floor(random() * 4)] AS zone
               FROM generate_series({first}, {last}) step,
                    generate_series(1, {EVENTS_AN_INSTANT})""")


def measure(db: Session, question: Question, instants: int) -> Measured:
    build = db.seconds("""INSERT INTO kept SELECT %s, %s,
                          synopsis_agg(%s, step, ARRAY[vehicle, zone] ORDER BY step)
                          FROM history""", question.name, instants, question.formula)
    which = "WHERE name = %s AND instants = %s"
    ours = db.rows(f"SELECT bindings->>'x', count FROM kept, synopsis_answer(state) {which}",
                   question.name, instants)
    require_equal(question.name, sorted(ours), sorted(db.rows(question.sql)))
    size, text = db.rows(f"SELECT pg_column_size(state), state::text FROM kept {which}",
                         question.name, instants)[0]
    views = text[text.index(", view "):text.index(", answer ")]
    return Measured(size, len(re.sub(r": \d+", "", views)), build,
                    db.seconds(question.sql, repeat=2))


def time_steps(db: Session, results: dict[tuple[str, int], Measured]) -> None:
    """Takes the synopses in turn, so that a drift in the machine's speed touches them alike."""
    for _ in range(ROUNDS):
        for (name, instants), result in results.items():
            seconds = db.seconds("""SELECT count(synopsis_step(state, tuples)) FROM kept, probes
                                    WHERE name = %s AND instants = %s""", name, instants)
            result.step_seconds = min(result.step_seconds, seconds / PROBES)


def run(bench: Bench) -> None:
    db = bench.db
    long = max(2 * SHORT, bench.scaled(1_000_000))
    db.run("SELECT setseed(%s)", bench.seed % 1000 / 1000)
    db.run("SET work_mem = '256MB'")
    db.run("CREATE TABLE kept (name text, instants int, state synopsis)")
    make_events(db, "next_events", 1, PROBES)
    db.run("""CREATE TABLE probes AS
              SELECT array_agg(ARRAY[vehicle, zone]) AS tuples FROM next_events GROUP BY step""")

    # The long history ends with the short one, so that both leave the fleet in the same places.
    make_events(db, "short_history", 1, SHORT)
    make_events(db, "long_history", 1, long - SHORT)
    db.run("INSERT INTO long_history SELECT step + %s, vehicle, zone FROM short_history",
           long - SHORT)

    results: dict[tuple[str, int], Measured] = {}
    table_bytes: dict[int, int] = {}
    for table, instants in (("short_history", SHORT), ("long_history", long)):
        db.run(f"VACUUM ANALYZE {table}")
        db.run(f"CREATE OR REPLACE VIEW history AS TABLE {table}")
        table_bytes[instants] = db.value("SELECT pg_relation_size(%s)", table)
        for question in QUESTIONS:
            results[question.name, instants] = measure(db, question, instants)
    time_steps(db, results)

    print_table(
        f"Continuous queries: {VEHICLES} vehicles, {EVENTS_AN_INSTANT} events an instant",
        ["Question", "Instants", "Synopsis, bytes", "Views as text without counts, bytes",
         "History, bytes", "One step, µs", "SQL on the history, µs", "synopsis_agg, ms"],
        [[name, instants, r.stored_bytes, r.bytes_without_counts, table_bytes[instants],
          r.step_seconds * 1e6, r.sql_seconds * 1e6, r.build_seconds * 1e3]
         for (name, instants), r in sorted(results.items())])
    print()
    for question in QUESTIONS:
        early, late = results[question.name, SHORT], results[question.name, long]
        ratio = f"after {long:,} instants over that after {SHORT:,}"
        print_target(f"{question.name}: size of the views without counts {ratio}",
                     late.bytes_without_counts / early.bytes_without_counts, at_most=1)
        print_target(f"{question.name}: time for a step {ratio}",
                     late.step_seconds / early.step_seconds, at_most=1.2)
