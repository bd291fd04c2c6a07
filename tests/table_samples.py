"""Made-up reference tables, in the layouts of the real ones."""

from datetime import timedelta

SIZES = """ObjectID,HBR,HBRSigma,HBRSource,Mass,MassSigma,MassSource
90001,3,0,Operator,2000,0,Operator
91001,0.5,0.25,Radar,1.7,2,Radar
91002,0.05,0.03,Radar,448.3,0,Default
"""
SATCAT = """OBJECT_NAME,OBJECT_ID,NORAD_CAT_ID,OBJECT_TYPE,OPS_STATUS_CODE,OWNER,LAUNCH_DATE,RCS
OBJECT A,2020-999A,91001,R/B,,TBD,2020-01-01,
OBJECT B,2020-999B,91002,PAY,+,TBD,2020-01-01,314.16
"""


def weather(first, days=1, kps=(20,) * 8, ap=7, f107=120, kind="PRD"):
    """The flux grows by 1 each day."""
    kp_keys = ",".join(f"KP{number}" for number in range(1, 9))
    lines = [f"DATE,{kp_keys},AP_AVG,F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE,F10.7_OBS_CENTER81"]
    for day in range(days):
        lines.append(
            f"{first + timedelta(days=day):%Y-%m-%d},{','.join(map(str, kps))},{ap},{f107 + day},99,{kind},110"
        )
    return "\n".join(lines) + "\n"
