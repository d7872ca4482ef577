// To teach the reader a wording, add it to its list. The words of four capitals are codes of the
// Pipeline Operators Forum (POF).
#include "io/listing/words/vocabulary.hpp"

namespace pipebound::io {

const std::vector<FieldVocabulary>& tally_fields() {
  using enum TallyField;
  static const char* const of_defect =
      "feature, anomaly, defect, metal loss, ML, maximum, max, peak, deepest, measured, reported, "
      "axial, corrosion, predicted, pit, ILI, of, maximale, maxima, maximal, макс, максимальная, "
      "дефекта, 最大, 缺陷";
  static const char* const of_pipe =
      "pipe, nominal, nom, reference, ref, local, specified, nenn, nominale, номинальная, трубы";
  // clang-format off
  static const std::vector<FieldVocabulary> fields{
      {depth, "depth", Dimension::length, of_defect,
       {"depth, Tiefe, profondeur, profundidad, profundidade, profondità, diepte, głębokość, "
        "derinlik, глубина, 深度",
        "d/t, wall loss, metal loss"}},
      {remaining_wall, "remaining_wall", Dimension::length,
       "minimum, min, measured, local, thickness",
       {"remaining wall, remaining thickness, remaining WT, remaining t, rem wall, rem WT, RWT, "
        "wall remaining, WT remaining, residual wall, residual thickness, remaining ligament, "
        "ligament, Restwanddicke, Restwandstärke, Restwand, épaisseur résiduelle, "
        "épaisseur restante, espesor remanente, espessura remanescente, остаточная толщина, "
        "остаточная толщина стенки, 剩余壁厚"}},
      {length, "length", Dimension::length, of_defect,
       {"length, len, Länge, Laenge, longueur, longitud, comprimento, lunghezza, lengte, długość, "
        "uzunluk, длина, 长度",
        "L"}},
      {width, "width", Dimension::length, of_defect,
       {"width, circumferential width, circ width, Breite, largeur, ancho, largura, larghezza, "
        "breedte, szerokość, ширина, 宽度"}},
      {wall, "wall", Dimension::length, of_pipe,
       {"wall, wall thickness, wall thk, WT, NWT, Wanddicke, Wandstärke, Wandstaerke, wanddikte, "
        "épaisseur de paroi, espesor de pared, grubość ścianki, толщина стенки, 壁厚",
        "t, thickness, épaisseur, espesor, espessura, spessore, grubość, толщина"}},
      {diameter, "diameter", Dimension::length, of_pipe,
       {"OD, outside diameter, outer diameter, external diameter, diameter OD, Außendurchmesser",
        "diameter, dia, Durchmesser, diamètre, diámetro, диаметр, 管径"}},
      {yield_strength, "yield_strength", Dimension::pressure, of_pipe,
       {"SMYS, minimum yield strength",
        "yield strength, yield, yield stress, Streckgrenze, предел текучести"}},
      {tensile_strength, "tensile_strength", Dimension::pressure, of_pipe,
       {"SMTS, minimum tensile strength",
        "tensile strength, UTS, ultimate tensile strength, tensile, Zugfestigkeit, "
        "предел прочности"}},
      {pressure, "pressure", Dimension::pressure, "local",
       {"MAOP, maximum allowable operating pressure", "MOP, maximum operating pressure",
        "evaluation pressure, operating pressure, pressure, Betriebsdruck, давление"}},
      {distance, "distance", Dimension::distance, "ILI, feature, anomaly, defect",
       {"log dist, log distance, absolute distance, abs distance, abs dist",
        "odometer, wheel count, chainage",
        "distance, dist, start distance, start point distance, Distanz, Entfernung, distancia, "
        "afstand, дистанция, расстояние, 里程",
        "position, axial position, location, KP, station, stationing, station number"}},
      {clock, "clock", Dimension::angle, "feature, anomaly, defect",
       {"o'clock, clock, clock position, o'clock position, clock pos, Uhrlage, Uhrzeit, "
        "position horaire, posición horaria",
        "orientation, circumferential position, significant point orientation, angle, ориентация",
        "start point orientation"}},
      {effective_area_pressure, "effective_area_pressure", Dimension::pressure, "predicted, method",
       {"effective area Pburst, effective area burst pressure, effective area failure pressure, "
        "Pburst effective area, burst pressure effective area, failure pressure effective area, "
        "RSTRENG Pburst, RSTRENG burst pressure, RSTRENG failure pressure, Pburst RSTRENG, "
        "burst pressure RSTRENG, failure pressure RSTRENG"}},
      {weld_offset, "weld_offset", Dimension::distance, "feature, anomaly, defect, distance, dist",
       {"weld offset, to U/S weld, to U/S W, to U/S GW, to upstream weld, to upstream girth weld, "
        "from U/S weld, from U/S GW, from upstream weld, from upstream girth weld",
        "relative distance, rel distance, rel dist, from weld, from girth weld"}},
      {joint_length, "joint_length", Dimension::distance, "",
       {"joint length, joint len, J len, pipe length, Rohrlänge"}},
      {fitted_depth, "fitted_depth", Dimension::length, "", {"fitted depth"}},
      {fitted_depth_sd, "fitted_depth_sd", Dimension::length, "", {"fitted depth sd"}},
      {depth_rate, "depth_rate", Dimension::rate, "", {"depth rate"}},
      {depth_rate_sd, "depth_rate_sd", Dimension::rate, "", {"depth rate sd"}},
      {event, "event", Dimension::none, "",
       {"event, event description, event type, event name, feature, feature type, feature name, "
        "anomaly type, defect type, feature identification, anomaly identification, "
        "identification, feature description, anomaly description, feature class, "
        "component type, Ereignis, Merkmal, Anomalietyp, Fehlerart, type d'anomalie, "
        "tipo de anomalía, evento, тип дефекта, тип особенности, характер, характер особенности, "
        "特征类型, 缺陷类型",
        "type, Typ, tipo, Art, тип, 类型",
        "description, Beschreibung, Bezeichnung, descripción, описание"}},
      {comment, "comment", Dimension::none, "feature, anomaly, analyst",
       {"comment, comments, remark, remarks, note, notes, Bemerkung, Bemerkungen, Kommentar, "
        "commentaire, comentario, comentarios, observaciones, комментарий, примечание, 备注"}},
      {cluster, "cluster", Dimension::none, "parent",
       {"cluster, cluster ID, cluster no, cluster number, cluster nr"}},
      {id, "id", Dimension::none, "feature, anomaly, defect, item", {"ID, no, number, nr", "name"}},
      {joint, "joint", Dimension::none, "upstream, U/S",
       {"joint, joint number, joint no, J no, joint ID",
        "girth weld number, girth weld no, weld number, weld no, GW no"}}};
  // clang-format on
  return fields;
}

const Vocabulary& vocabulary() {
  static const Vocabulary words{
      .other_meaning =
          "mean, average, avg, ave, effective, min, minimum, tolerance, accuracy, previous, prior, "
          "remaining, residual, dent, dents, deformation, geometry, joint, weld, seam, cover, "
          "water, burial, mittel*, mittlere, moyen*, medi*, средн*, *平均*",
      .hours = "h, hr, hrs, hours, ч, час, Uhr",
      .hours_and_minutes = "hh:mm, h:mm, hh:mm:ss, h:min, hr:min, hrs:mins, чч:мм, ч:мин",
      .station = "KP, PK, km, sta, station, ch, км",
      .no_value = "n/a, NaN, null, none, unkn, unknown",
      .summary =
          "total, totals, subtotal, grand total, sum, count, average, avg, mean, median, max, "
          "maximum, min, minimum, std dev, standard deviation, Summe, Gesamt, Gesamtergebnis, "
          "Ergebnis, Zwischensumme, Anzahl, Mittelwert, Mittel, Durchschnitt, somme, moyenne, "
          "total général, suma, promedio, media, máximo, mínimo, soma, totale, somma, massimo, "
          "totaal, gemiddelde, razem, średnia, toplam, ortalama, summa, medelvärde, gjennomsnitt, "
          "итого, всего, сумма, среднее, максимум, минимум, 合计, 总计, 合計, 平均, 平均值, "
          "最大值, "
          "합계, 평균, المجموع",
      .no_cluster = "0, n/a, n, no, y, yes",

      .misleading =
          "crack arrest*, no crack*, no dent*, no goug*, no SCC, no sign of crack*, "
          "without crack*, without dent*, not crack*, no corrosion, not corrosion, "
          "non corrosion, no metal loss, without metal loss",
      .cracking = "stress corrosion, corrosion fatigue, corrosion crack*, *risskorrosion",
      .place =
          "at, near, nearby, by, beside, next to, close to, adjacent, under, from, upstream, "
          "downstream, bei, nahe, près, cerca",
      .unsure =
          "not, non, no, or, possible, possibly, probable, probably, suspected, maybe, likely",
      .outside_codes =
          "crack*, microcrack*, stress corrosion, corrosion fatigue, SCC, HIC, SOHIC, SSC, goug*, "
          "dent, dents, dented, "
          "denting, buckle*, wrinkle*, mechanical damage, third party damage, notch, scratch*, "
          "arc strike, arc burn, lack of fusion, linear indication, linear anomaly, CRAC, GWCR, "
          "LWCR, SWCR, GOUG, GOCL, DENP, DENK, DEML, BUCK, WRIN, ARCS, *Riss*, *Beule*, *Delle, "
          "Kerbe*, Riefe*, fissur*, enfoncement*, éraflure*, grieta*, fisura*, abolladura*, "
          "trinca*, "
          "scheur*, deuk*, трещин*, вмятин*, гофр*, задир*, риска, КРН, *裂纹*, *凹陷*, *划伤*",
      .corrosion =
          "*corrosion*, corroded, erosion, pit, pits, pitting, pinhole, MIC, CORR, COCL, "
          "*Korrosion*, Lochfraß, corrosão, corrosie, korozja, korozyon, корроз*, язва, *腐蚀*",
      .metal_loss =
          "metal loss, metalloss, wall loss, wall thinning, ML, MELO, Metallverlust, "
          "Materialverlust, perte de métal, pérdida de metal, perda de metal, metaalverlies, "
          "потеря металла, *金属损失*",
      .manufacturing =
          "manufactur*, MFG, ^mill$, loss mill$, ML mill$, ^mill metal loss, mill anomal*, "
          "mill defect*, mill fault*, mill feature*, mill flaw*, mill related, mill origin, "
          "mill cluster, lamination*, inclusion*, grinding, spalling, MIAN, MIAC, MACL, LAMI, "
          "GRIN, "
          "SPAL, ARTD, Fertigung*, Herstellung*, Dopplung*, fabrication, fabricación, заводск*, "
          "расслоение, *制造*",
      .cluster = "cluster*, COCL, кластер",
      .member = "member*, child*, in cluster, of cluster, clustered",
      .sleeve = "sleeve*, wrap*, clock spring, clockspring",
      .start = "start*, begin*",
      .end = "end",
      .sleeve_start = "WSLB, CSLB",
      .sleeve_end = "WSLE, CSLE",
      .weld =
          "*weld*, GW, CHWT, CHDI, wall thickness change, WT change, change in wall*, *naht, "
          "soudure, soldadura, solda, шов, стык, *焊缝*",
      .seam = "seam, long, longitudinal, spiral, deposit, weldolet",
      .anomaly = "anomal*, defect*, flaw*, indication*, irregularit*, аномали*",
      .weld_anomaly = "GWAN, LWAN, SWAN",
      .fitting =
          "ovality, deformation*, *bend*, valve*, tee, tap, flange*, marker*, AGM, support*, "
          "casing*, "
          "attachment*, anode, magnet, offtake, launcher, receiver, OVAL, ADME, ANOD, ANCH, BENB, "
          "BENE, CASB, CASE, CPCO, CRAR, ESUP, MGNT, OFFT, PFIX, VALV, Bogen, Armatur, отвод, "
          "кран"};
  return words;
}

}  // namespace pipebound::io
