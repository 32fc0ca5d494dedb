from macro_assets_tests.sources.readers.samples import read, values, values_of

OBSERVED = "OBS,PIE_RBAQ\n2018Q3,0.61\n2018Q4,0.63\n2019Q1,0.63\n"


def test_repeats_of_the_last_observation_are_left_out():
    reading = read(OBSERVED + "2019Q2,0.63\n2019Q3,0.63\n")
    assert values_of(reading) == {"PIE_RBAQ": {"2018Q3": 0.61, "2018Q4": 0.63, "2019Q1": 0.63}}
    assert "up to 2019Q3" in reading.notices[0]


def test_a_user_may_extend_the_series():
    assert values(OBSERVED + "2019Q2,0.59\n")["PIE_RBAQ"]["2019Q2"] == 0.59


def test_the_upstream_file_ends_where_the_rbas_series_does(shared_data):
    upstream = values((shared_data / "faults/PIE_RBAQ_upstream.CSV").read_bytes())
    assert max(upstream["PIE_RBAQ"]) == "2019Q1"
    assert upstream == values((shared_data / "2025Q4/rba/PIE_RBAQ.CSV").read_bytes())
