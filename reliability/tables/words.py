"""The words that cells use for a round's result, and for what happened to a system."""

import re

_PASS = "pass,passed,p,ok,okay,go,good,success,successful,s,accept,accepted,functioned,o,○,◯,✓,✔"
_PASS += ",합격,합,성공,양호,정상,적합,작동,양품,bestanden,io,conforme,合格,良"
_FAIL = "fail,failed,failure,f,ng,nogo,nok,notok,bad,dud,misfire,reject,rejected,defective,x,×,✗"
_FAIL += ",불합격,불합,실패,불량,고장,부적합,불발,미작동,nichtbestanden,nio,nonconforme,不合格,不良"
_OUTCOMES = dict.fromkeys(_PASS.split(","), "pass") | dict.fromkeys(_FAIL.split(","), "fail")
_OUTCOMES |= dict.fromkeys(["yes", "y", "true", "예"], "1")
_OUTCOMES |= dict.fromkeys(["no", "n", "false", "아니오"], "0")
_EVENTS = {
    word: meaning
    for meaning, words in {
        "failure": "1 yes true f fail failed failure fault repair breakdown "
        "고장 수리 ausfall panne",
        "end": "0 no false e end ended stop s c censored suspended suspension "
        "종료 관측종료 관측중단 중도절단 ende fin endofobservation endoftest",
        "start": "start begin entry installed commissioned inservice 시작 관측시작 배치 설치 도입",
    }.items()
    for word in words.split()
}
FLAGS = ("0", "1", "yes", "no", "true", "false")


def outcome_of(text: str) -> str:
    """ "pass" or "fail"; "0" or "1" for a flag, which may mean either; or nothing."""
    if re.fullmatch(r"[01]([.,]0*)?", text):
        return text[0]
    return _OUTCOMES.get(re.sub(r"[\s.!/-]", "", text.casefold()), "")


def event_of(text: str) -> str:
    return _EVENTS.get(re.sub(r"[.,]0*$|\s", "", text.casefold()), "")
