"""Writes a motion in g in each agency's layout, independently of the readers. The step is 0.01 s."""

import numpy as np

GAL = 980.665


def motion(seed=1, count=200, peak=0.3):
    """Smoothed noise that swells and fades."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=count + 8), np.hanning(9), "valid")
    values = noise * np.hanning(count + 2)[1:-1]
    values -= values.mean()
    return values * peak / abs(values).max()


def block(values, form, across):
    cells = [format(value, form) for value in values]
    return "".join("".join(cells[start : start + across]) + "\n" for start in range(0, len(cells), across))


def peak(values):
    return values[abs(values).argmax()]


def header(length, fill, **places):
    """Numbers with some set, as in `header(100, -999, _54=90)`. Places count from 1."""
    return [places.get(f"_{place}", fill) for place in range(1, length + 1)]


def peer(a, component="90", kind="ACCELERATION TIME SERIES IN UNITS OF G", sizes="NPTS= {:6}, DT=   .0100 SEC"):
    top = f"PEER NGA STRONG MOTION DATABASE RECORD\nQuake, 1/2/2003, Town, {component}\n{kind}\n"
    return f"{top}{sizes.format(len(a))}\n{block(a, '15.7E', 5)}"


def peer_west1(a):
    return peer(a, "090 (CDMG, STATION 1)", "ACCELERATION TIME HISTORY IN UNITS OF G", "{}    0.0100    NPTS, DT")


def dyna(a, stream="HNE", kind="ACCELERATION"):
    top = f"EVENT_NAME: X\nEVENT_ID: 1\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: {len(a)}\nSTREAM: {stream}\n"
    top += f"UNITS: cm/s^2\nPGA_CM/S^2: {peak(a) * GAL:.6f}\nHEADER_FORMAT: DYNA 1.2\nDATA_TYPE: {kind}\nUSER5: \n"
    return top + block(a * GAL, ".6f", 1)


def itaca(a):
    top = "Event Date & Time : 2009-01-01 00:00:00\nStation Code / Name : 1 / Town\nOrientation : WE\n"
    top += f"Time Increment (s) : 0.01\nNumber of Data : {len(a)}\nPGA (m/s/s) : {abs(a).max() * GAL / 100:.7E}\n"
    return f"{top}Accelaration time series in m/s/s\n{block(a * GAL / 100, '14.7E', 5)}"


def knet(a, direction="N-S"):
    top = "Origin Time       2018/01/01 00:00:00\nDepth. (km)       30\nSampling Freq(Hz) 100Hz\n"
    top += f"Duration Time(s)  {len(a) / 100:g}\nDir.              {direction}\nScale Factor      2000(gal)/8388608\n"
    counts = np.round(a * GAL * 8388608 / 2000).astype(int) + 4321
    return f"{top}Max. Acc. (gal)   {abs(a).max() * GAL:.3f}\nMemo.\n{block(counts, '9d', 8)}"


def afad(a):
    top = f"STRONG GROUND MOTION RECORDS OF TURKIYE\nNUMBER OF DATA : {len(a)}\nSAMPLING INTERVAL (sec) : 0.01\n"
    most = abs(a).max() * GAL
    top += f"RAW PGA VALUES (gal) : (N-S) {most:.6f} (E-W) {most:.6f} (U-D) {most / 2:.6f}\n   N-S    E-W    U-D\n"
    return top + block(np.outer(a * GAL, [1, 1, 0.5]).ravel(), "14.6f", 3)


def bhrc(a):
    def component(name, values):
        top = f"* VOL1DS FILE:  1/01\n\nCOMP {name}\nNO. OF POINTS = {len(a)}   DURATION = {len(a) / 100:.3f}\n"
        numbers = block([0] * 88, "5d", 14) + block(header(32, 0.0, _6=100.0), "13.6E", 5)
        return f"{top}UNITS ARE SECONDS AND G/10\n\n{numbers}{block(values * 10, '13.6E', 10)}/&\n"

    return component("L1", a) + component("V2", a / 2) + component("T3", a)


def cosmos(a, station_type=1):
    def channel(values, azimuth, kind="acceleration"):
        top = f"{'Corrected ' + kind:26}(Format v01.20 with 13 text lines)\nSta Chan  1: Other\n"
        top += " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        top += block(header(100, -999, _1=2, _3=4, _19=station_type, _54=azimuth), "8d", 10)
        top += " 100 Real-header values follow on  17 lines, Format= (6F13.6)\n"
        top += block(header(100, -999.0, _34=0.005, _62=10.0, _64=peak(values) * GAL), "13.6f", 6)
        top += f"   1 Comment line(s) follow\n| none\n {len(a)} {kind} pts, approx {len(a) // 100} secs, "
        return f"{top}units=cm/sec2(04),Format=(8F9.4)\n{block(values * GAL, '9.4f', 8)}End-of-data\n"

    return channel(a, 90) + channel(a / 9, 90, "velocity") + channel(a / 2, 400)


def csmip_v1(a):
    top = "Uncorrected Accelerogram Data\nStation No. 1\nChan  1: 360 Deg\n"
    top += f"Units of uncor data are sec and g .   Max  = {peak(a):.3f} g , at 1.0 sec.\n{block([0] * 100, '5d', 16)}"
    top += f" {len(a)} Accelerogram points at 100 pts/sec in units of g .      Format: (8f9.6)\n"
    return f"{top}{block(a, '9.6f', 8)}/&  End of data for channel 1\n"


def csmip_pairs(a, times=None):
    top = f"UNCORRECTED ACCELEROGRAM DATA\nSTATION NO. 1\nCHAN  1: EW\nNO. OF POINTS = {len(a)}\n"
    top += f"UNITS OF UNCOR ACCEL ARE SEC AND G/10.     MAX  = {peak(a):.3f} G, AT 1.0 SEC\n"
    pairs = np.column_stack([np.arange(len(a)) / 100 if times is None else times, a * 10]).ravel()
    return f"{top}{block([0] * 100, '5d', 16)}{block([0] * 50, '10.3f', 8)}{block(pairs, '7.3f', 10)}/&\n"


def csmip_v2(a):
    def channel(name, values):
        text = f"Corrected accelerogram   1   Chan  1: {name}   from\nUncorrected Accelerogram Data\n"
        text += f" {len(a)} points of instrument- and baseline-corrected accel, veloc and displ data\n"
        text += f"Peak acceleration = {peak(values) * GAL:.3f}    cm/sec/sec  at 1.0 sec.\n"
        for kind, unit, scale in (("accel", "cm/sec2", GAL), ("veloc", "cm/sec", 90), ("displ", "cm", 9)):
            text += f" {len(a)} points of {kind} data equally spaced at  .010 sec, in {unit}. (8f10.5)\n"
            text += block(values * scale, "10.5f", 8)
        return f"{text}/&  End of data\n"

    return channel("Up", a / 2) + channel(" 90 Deg", a)


def geonet(a, corrected=True):
    others = len(a) * corrected
    top = f"{'Corrected' if corrected else 'Uncorrected'} accelerogram 1 GNS Science\nSite ABCD\n"
    top += f"Number of points  {len(a)}    Duration {len(a) / 100:.2f} sec\nComponent N10E\n"
    top += f"Acceleration:  peak {peak(a) * GAL * 10:.1f} mm/s/s at 1.0 sec\nDisplacement record unevaluated\n"
    top += block(header(40, 0, _34=len(a), _35=others, _36=others), "8d", 10)
    top += block(header(60, 0.0, _25=0.005, _26=0.01), "8.4f", 10)
    return top + block(a * GAL * 10, "8.1f", 10) + block(a[:others], "8.3f", 10) * 2


def smc(a, times=None, kind="2 CORRECTED ACCELEROGRAM", tilt=90, **integers):
    values = a * GAL if times is None else np.column_stack([times, a * GAL]).ravel()
    top = f"{kind}\n*\nstation = Town component=    360\n*\n"
    top += block(header(48, -32768, _13=tilt, _14=360, _16=1, _17=len(values), **integers), "10d", 8)
    rate = 100.0 if times is None else 1.7e38
    top += block(header(50, 1.7e38, _2=rate, _30=a.max() * GAL, _32=a.min() * GAL), "15.7E", 5)
    return f"{top}|a comment\n" + block(values, "11.4E", 8).replace("E+0", "E+").replace("E-0", "E-")


def slist(a):
    top = f"TIMESERIES XX_TOWN__HNE_, {len(a)} samples, 100 sps, 2003-01-02T00:00:00.000000, SLIST, FLOAT, M/S**2\n"
    return top + block(a * GAL / 100, "+15.7e", 6)


def cwb(a):
    top = f"#StationCode: TOWN\n#RecordLength(sec): {len(a) / 100:.3f}\n#SampleRate(Hz): 100\n"
    top += f"#AmplitudeUnit:  gal. DCoffset(corr)\n#AmplitudeMAX. N: {a.max() * GAL:8.3f}~ {a.min() * GAL:8.3f}\n"
    rows = block(np.outer(a * GAL, [0.5, 1, 1]).ravel(), "10.3f", 3).splitlines(keepends=True)
    table = "".join(f"{number / 100:10.3f}{row}" for number, row in enumerate(rows))
    return f"{top}#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n{table}"


def asa(a):
    most, rule = peak(a) * GAL, "---------+" * 8 + "\n"
    facts = {
        "ORIENTACION C1-C6 (rumbo;orientacion)": "/N00E/N90E/V",
        "ORIENTACION C7-C12 (rumbo;orientacion)": "",
        "INTERVALO DE MUESTREO, C1-C6 (s)": "/0.01" * 3,
        "NUM. TOTAL DE MUESTRAS, C1-C6": f"/{len(a)}" * 3,
        "ACEL. MAX.(Gal), C1-C6": f"/{most:.2f}/{most:.2f}/{most / 2:.2f}",
        "UNIDADES DE LOS DATOS": "Gal (cm/s/s)",
    }
    top = "*****\nARCHIVO ESTANDAR DE ACELERACION:\n" + "".join(f"{key:39}: {value}\n" for key, value in facts.items())
    top += f"DATOS DE ACELERACION:\n{rule}   CANAL-1   CANAL-2   CANAL-3\n      N00E      N90E         V\n{rule}"
    return top + block(np.outer(a * GAL, [1, 1, 0.5]).ravel(), "10.4f", 3)


def china(a):
    top = "TOWN0301\n000001 03-01-02 00-00-00 UTC\nCOMP. NS\nUNCORRECTED ACCCELERATION UNIT: CM/SEC/SEC\n"
    top += (
        f"NO. OF POINTS: {len(a)} EQUALLY SPACED INTERVALS OF: .010 SEC\nPEAK VALUE: {peak(a) * GAL:.3f} AT 1.00 SEC\n"
    )
    return f"{top}PRE-EVENT TIME: 20 SEC\nCSMNC\n\n{block(a * GAL, '11.3f', 8)}"


def usc(a):
    top = f"FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:\nCOMP N90E     9\nNO. OF POINTS = {len(a):6}\n"
    top += "UNITS ARE SEC AND G/10     22\nRMS ACCLN. OF COMPLETE RECORD =  .400 G/10     45\n"
    pairs = np.column_stack([np.arange(len(a)) / 100, a * 10]).ravel()
    return top + block([0] * 100, "5d", 16) + block([0.0] * 50, "10.3f", 8) + block(pairs, "7.3f", 10)


FORMATS = [peer, peer_west1, dyna, itaca, knet, afad, bhrc, cosmos, csmip_v1, csmip_pairs, csmip_v2, geonet, smc]
FORMATS += [slist, cwb, asa, china, usc]
