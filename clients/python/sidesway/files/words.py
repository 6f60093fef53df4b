r"""The one table of the words that readers know, in titles, headings, cells and the names of files.

Each entry is a regular expression that ignores case and accents. In it a space stands for any divider or none, so that
`n s` is `NS`, `N-S` or `n_s`, and `~` for any further letters. A word ends at anything but a letter, or where a capital
follows a small letter, as in `MaxDrift`.
"""

import re
import unicodedata
from functools import cache

WORDS = {
    # What a series holds.
    "time": "times?|timestamp|secs?|seconds?|tiempo|temps|tempo|zeit|zaman|tijd|czas|waktu|время|χρόνος|زمان|时间"
    "|時間|時刻",
    "acceleration": "acc+(?:el~|n|s)?|(?:acc|ag?)(?:[xyz]|n s|e w|u d)|ag|acel~|ivme~|beschl~|percepatan|ускорени~"
    "|επιτάχυνση|شتاب|加速度",
    "velocity": r"vel|vels|veloc~|vitesses?|geschwindigkeit~|hız|скорость|ταχύτητα|سرعت|(?<!加\x20)速度",
    "displacement": "dis|disp|displ~|despl~|déplacements?|spostament~|deslocamento~|verschiebung~|deplasman"
    "|yer değiştirme|перемещени~|جابجایی|位移|変位",
    "spectrum": "spectr~|spektr~|espectr~|spettr~|p?sa|psv|periods?|freq~|طیف|反应谱",
    "other series": "arias|energy|husid|force|shear|moment|rotation|drift|temp|temperature|pressure|voltage|magnitude"
    "|mw|distance|rjb|rrup|vs30|pg[avd][xyz]?|scale|duration",
    "row number": r"index|idx|no|nr|num|number|samples?|step|rows?|points?|unnamed\W*0",
    "in a structure": "roof|floor|store?y",
    "of a series": "series|history",
    "raw": "counts?|volt~",
    # Units of time. `NS` is a component and `H` a horizontal.
    "second": "s|se[cgk]|se(?:cond|gund|kund)~|se[cg]s|saniye|сек~|ثانیه|秒",
    "centisecond": "cs|csecs?|centi sec~",
    "millisecond": "ms|mse[cgk]~|mill?i s(?:e[cgk]~|aniye)?|мс|毫秒",
    "microsecond": "[µμ]s|(?-i:us)|[uµμ]secs?|mi[ck]ro se[cgk]~|мкс|微秒",
    "nanosecond": "(?-i:ns)|nsecs?|nano se[cgk]~",
    "minute": "mins?|minut~|dakika|мин|دقیقه|分钟",
    "hour": r"(?-i:h)(?!\d)|hrs?|hours?|horas?|heures?|stunden?|小时",
    "day": "days?",
    "week": "weeks?",
    "month": "months?",
    "calendar year": "years?|yrs?",
    "of a clock": "origin|trigger|start|event|date|utc|gmt|local",
    # Components. A letter counts only where nothing else could be meant.
    "vertical": "ve?rt|ver|vertical~|vertikal~|up|d(?:ow|w)n|u d|up do(?:wn)?|zz|[bhesc][hnlg]z"
    "|(?:acc(?:el)?|ag?)(?:z|ud)|düşey|dikey|senkrecht|вертикальн~|κατακόρυφ~|قائم|عمودی|竖向|竖直|垂直|上下|鉛直",
    "vertical letter": "[uvz]",
    "horizontal": "horiz~|orizz~|n s|s n|e [wo]|w e|north(?:ing)?|south|east(?:ing)?|west|norte|sur"
    r"|nord|sud|este?|oeste|ost|long"
    r"|longitudinal~|trans?|transv~|radial|f[np]|[ns]\d{1,2}[ew]|[bh][hnlg][ne12]|e[hn][n12]|(?:acc(?:el)?|ag?)(?:[xy]|ns|ew)"
    "|yatay|kuzey|doğu|горизонтальн~|افقی|طولی|عرضی|南北|东西|東西|水平",
    "horizontal letter": "[xyltnsewrh]",
    "also ordinary": "(?:up|down|ver)(?!.down)",
    "not a component": "vertical (?:array|datum|fault)",
    "component": "comp|component~|composante|komponente|bileşen|dir|direction|direcci[oó]n|direzione|richtung"
    "|angle|azimuth|orientation|orientación|axis|ch|chan|channel|canale?|kanal|مولفه|分量|方向|成分",
    # What a heading or a list states.
    "step": "dts?|delta t?|[δ∆] t|time (?:steps?|increments?|intervals?)|sampl~ (?:intervals?|periods?|steps?|time)"
    "|equal~ spac~(?: intervals?)?|spaced at|step size|steps?|intervals?|increment"
    "|intervalo(?: de (?:muestreo|tiempo))?|paso(?: de tiempo)?|pas de temps|passo(?: temporale| di campionamento)?"
    "|zeitschritt~|zaman (?:adımı|aralığı)|örnekleme aralığı|шаг(?: по времени)?|گام زمانی|时间间隔|时间步长|采样间隔"
    "|時間刻み",
    "sampling rate": "sampl~ (?:rate|freq~)|samples per second|sampling|fs|sps|frecuencia de muestreo|abtastrate"
    "|fréquence d.échantillonnage|frequenza di campionamento|采样率|采样频率",
    "sampled": "(?:re|down|up)?sampled (?:at|to|every)|every",
    "per second": "sps|(?:samples?|points|pts)(?: per |/)s(?:ec(?:ond)?)?",
    "samples": "samples|points",
    "part of a duration": "(?:significant|bracketed|effective|motion) dur~",
    "wave speed": r"(?:wave|shear|rupture)\W+veloc~",
    "of a site": r"vs (?:30|(?=[=:(]))|z\d|depth|elevation|distance",
    "columns": "columns?|fields|format|data sequence",
    "infinite": r"inf|infinity|∞|1\.#inf",
    "damping": "damp~",
    "logarithm": "ln|log(?:10)?",
    "count": "npts?|ndata|n (?:points|samples|steps)"
    "|(?:number|num|no) (?:of )?(?:data )?(?:points|samples|data|values|steps)|número de (?:puntos|muestras|datos)",
    "duration": "duration|record length|duración|durée|durata|dauer",
    "unit": "units?|unidad(?:es)?|unités?|unità|einheit(?:en)?|birim~|единиц~|واحد|单位|単位",
    "peak": "pga|peak|max|maximum",
    "factor": "scal~ factor|sf|multiplier|multipl~ by|scaled by|divided? by",
    "values": "values|figures|numbers",
    "processing": "filter~|(?:low|high|band) pass|corner|cut off|nyquist|(?:re|down|up)?sampled",
    "of the analysis": "analysis|integration|solver",
    "per mille": "‰|per mill?e?",
    "percent": "%|percent~|per cent|pct",
    "record": "(?:eq|gm)? (?:records?|rec)|gms?|gmr|ground motions?|motions?|earthquakes?|eqk?|quake|events?|rsn"
    "|accelerograms?|[xy]?file(?:name)?s?|registro|sismo|séisme|deprem|kayıt|رکورد|زلزله|地震波",
    "name": "names?|ids?|idx|no|nr|num|number|index|label|tag|sequence|nombre|nome?|#",
    "list": "index|list~|meta~|info~|catalog~|summary|names|manifest",
    # Hazard.
    "intensity": "p?sa(?: (?:t1?|avg|g|mps|ms|cms))*|avg sa|pga|imls?|im|intensit~|intensidad|ground motion"
    "|spectral acc~|pseudo acc~",
    "average": "avg sa|sa,? avg|sa ave|average (?:sa|spectral acc~)",
    "pga": "pga|peak ground acc~",
    "other measure": r"pgv|pgd|mmi|cav|arias|fiv3|(?:p?s[dv]|sdi)(?= [(\[]| in\b)"
    "|(?:spectral|peak ground) (?:displ|veloc)~",
    "other measure in a title": "p?s[dv]|sdi|ia|drift|duration",
    "measure": "imt|im type|(?:intensity )?measure(?: type)?",
    "period": "(?:spectral |fundamental |first )?periods?|período|période|t1?|tn",
    "return period": "return|rp|tr|ari|mri|mrp|recurrence|retorno|ritorno|retour|wiederkehr~|tekrarlanma|بازگشت|重现期"
    r"|^(?:t\W*)?(?:years?|yrs?)\W*$",
    "probability": "probs?|probab(?!ilist|ly)~|a?poes?|pe|aep|^p|chance|(?:überschreitungs)?wahrscheinlichkeit|olasılı~"
    "|احتمال|概率",
    "rate": r"rates?|freq~|frecuencia|tasa|taux|lambda|λ|maf~|mar(?!\W*\d)|afo?e|aroe|نرخ|1/(?:years?|yr)",
    "year": "years?|yrs?|y|años?|anni|anno|ans?|jahre?n?|yıl~|лет|года?|سال|年",
    "other time": "(?:minute|hour|day|week|month|decade)s?|hourly|daily|weekly|monthly|centur~|millenni~|ka|[km]yrs?"
    "|(?:hundred|thousand|million)s? (?:of )?years",
    "annual": r"annual~|yearly|aep|apoe|per (?:year|yr|annum)|a year|p\.a|anual|annu[ao]|annuel~|jährlich~|yıllık"
    "|سالانه",
    "a year": "per (?:year|yr|annum)|annual exc~",
    "span": "(?:investigation|exposure) (?:time|period)|time (?:span|window|frame)",
    "site": "(?:custom )?(?:site|station|location|city|town|place)(?: (?:name|id|code))?|name",
    "longitude": "lon|long|lng|longitude",
    "latitude": "lat|latitude",
    "ground": "vs 30|site class|soil(?: class| type)?",
    "statistic": "statistics?|stat|agg|fractile|quantile|percentile",
    "not the mean": r"median|(?:\d+(?:th|st|nd)? )?(?:fractile|quantile|percentile)|rlz|reali[sz]ation",
    "summary": r"(?:grand )?totals?|sum|mean|median|average|avg|std|sigma|fractiles?|percentiles?|\d\d ?%|\d\dth",
    "not cumulative": "occurrences?|incremental|density|pdf|non cumulative",
    "fractile": r"[pq] \d\d?|\d\d?(?:th|%)?|0?\.\d+",
    "total": "totals?|all sources|combined",
    "mean": "mean|media|moyenne|mittel~|ortalama",
    "level": "imls?|im|levels?|intensity|a|x",
    "curve": "curves?",
    "map": "uniform hazard|uhs|hazard map",
    # IDA.
    "drift": "drifts?|[mp]?i?idr|[mp]?isdr?|[mp]?sdr|idrs|(?:θ|theta)|deriva|dérive|ötelenme|دریفت|层间位移角",
    "of a drift": "peak|max|maximum|abs|absolute|inter|store?y|ratios?|angle|rad|transient|de entrepiso",
    "not a storey drift": "roof|top|res|residual|permanent|global|average|avg|mean|median|limit"
    "|capacity|threshold|in [cm]?m",
    "positive side": "max|maximum|pos|positive",
    "negative side": "min|minimum|neg|negative",
    "model": "model|building|frame|structure|archetype",
    "before scaling": "unscaled|original|raw|recorded|target|design|mce",
    "demand": "edp|dm|demand",
    "storey": "store?y|floor|level",
    "scale": "scale|scal~ factor|sf",
    "outcome": "(?:run |analysis )?(?:outcome|status|state|result)",
    "return code": "(?:return|exit|error|status|analy[sz]e|analysis) (?:code|flag|value)",
    "failure": "fail(?:ure)?s?",
    "of a flag": "is|if|has|was|flag|status|state|indicator|run|analysis",
    "yes": r"true|t|yes|y|1(?:\.0+)?|s[ií]|oui|ja|wahr|verdadero|vrai|evet",
    "no": r"false|f|no|n|0(?:\.0+)?|non|nein|falsch|falso|faux|hayır",
    "completed": "completed?|ok|okay|converged?|convergence|conv|finish(?:ed)?|success~|succeeded|done|stable"
    "|survived?|safe|pass(?:ed)?|no[nt]? collapsed?",
    "collapsed": "collapsed?|colapso|collasso|unstable|(?:dynamic )?instability",
    "not_converged": "(?:no[nt]?|un|did not|failed to) (?:conv|converg~|finish~)|diverg~|convergence (?:fail~|error)"
    "|numerical instability",
    # Measured loops.
    "rotation": "rot~|theta|θ|angle|drift|m?rad|deg|دوران",
    "moment": "moments?|mom|لنگر|^m",
}

_LETTER = r"[^\W\d_]"
_EDGE = r"(?-i:(?<=[a-z])(?=[A-Z]))"
START, END = rf"(?:(?<!{_LETTER})|{_EDGE})", rf"(?:(?!{_LETTER})|{_EDGE})"
GAP = r"[\t\x20_.\-]{0,3}"
_LONGEST = 30_000


def unaccented(text: str) -> str:
    """Also with each Chinese or Japanese character set apart, since those languages put no space between words."""
    if text.isascii():
        return text
    letters = [c for c in unicodedata.normalize("NFD", text.replace("ı", "i")) if not unicodedata.combining(c)]
    return "".join(
        f"{letter} " if (letter + after).isalpha() and after and "\u3000" <= max(letter, after) <= "\u9fff" else letter
        for letter, after in zip(letters, [*letters[1:], ""], strict=False)
    )


@cache
def bare(*meanings: str) -> str:
    """A pattern for the words with any of these meanings, for unaccented text and without regard to case."""
    words = "|".join(WORDS[meaning] for meaning in meanings)
    return "(?:" + unaccented(words).replace(" ", GAP).replace("~", f"{_LETTER}*") + ")"


def word(*meanings: str) -> str:
    """As `bare`, for a whole word."""
    return START + bare(*meanings) + END


@cache
def _compiled(meanings: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(word(*meanings), re.IGNORECASE)


def said(text: str, *meanings: str) -> str:
    """The first word in the text with one of these meanings, or an empty string."""
    match = _compiled(meanings).search(unaccented(text[:_LONGEST]))
    return match[0] if match else ""


def means(text: str, *meanings: str) -> bool:
    """Whether the whole text is such a word."""
    return bool(_compiled(meanings).fullmatch(unaccented(text[:200]).strip(" _-.:\"'")))


def without(text: str, *meanings: str) -> str:
    return _compiled(meanings).sub(" ", unaccented(text[:_LONGEST]))


def phrase(meaning: str, *beside: str) -> str:
    """A pattern for a word with others on either side, divided or not: `IDRmax`, `peak_storey_drift`."""
    other = bare(*beside)
    return f"{START}(?:{other}{GAP}){{0,4}}{bare(meaning)}(?:{GAP}{other}){{0,3}}{END}"


def is_phrase(text: str, meaning: str, *beside: str) -> bool:
    return bool(re.fullmatch(phrase(meaning, *beside), unaccented(text[:200]).strip(" _-.:,?"), re.IGNORECASE))


def unbracketed(title: str) -> str:
    return re.sub(r"[(\[{][^()\[\]{}]*[)\]}]", " ", title[:200]).strip()
