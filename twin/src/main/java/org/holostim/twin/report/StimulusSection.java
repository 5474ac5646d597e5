package org.holostim.twin.report;

import java.util.List;
import java.util.stream.Collectors;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.Stray;
import org.holostim.twin.check.TargetCheck;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** One stimulus, for people and for programs. */
final class StimulusSection {
    private static final int OPEN_ROWS = 8;
    private static final String TABLE = """
            <div class="scroll"><table><thead><tr><th>#<th class="text">Label<th>Asked x, y, z (µm)<th>Delivered x, y, z (µm)\
            <th>Lateral error (µm)<th>Axial error (µm)<th>Asked (mW)<th>Delivered (mW)<th>Power error (%)<th class="text">Result</thead>
            """;

    private StimulusSection() {}

    /** One that passed is folded away, under its heading. */
    static String html(int number, String label, StimulusCheck stimulus, boolean withPictures) {
        var html = new StringBuilder(
                "<section id=\"s" + number + "\"><details" + (stimulus.passed() ? "" : " open") + "><summary><h2>");
        html.append(stimulus.passed() ? "<span class=\"tag ok\">Pass</span>" : "<span class=\"tag bad\">Fail</span>")
                .append(" Stimulus ")
                .append(number)
                .append(label.isEmpty() ? "" : ": <bdi>" + Html.text(label) + "</bdi>")
                .append(" <small>command <bdi>")
                .append(Html.text(stimulus.id()))
                .append("</bdi>, step ")
                .append(stimulus.step())
                .append(", ")
                .append(stimulus.engine())
                .append(stimulus.cut() ? ", cut short" : "")
                .append("</small></h2></summary><dl>")
                .append(Html.figure("Onset", Numbers.fixed(stimulus.onsetMs() / 1000, 3) + " s"))
                .append(Html.figure(
                        "Lit",
                        Numbers.fixed(stimulus.litMs(), 2)
                                + (stimulus.cut() || !stimulus.isLitTimeRight()
                                        ? " of " + Numbers.fixed(stimulus.askedLitMs(), 2)
                                        : "")
                                + " ms"))
                .append(Html.figure(
                        "Targets", Integer.toString(stimulus.targets().size())))
                .append(Html.figure(
                        stimulus.engine().equals("slm") ? "On the targets" : "On a target",
                        Numbers.fixed(stimulus.onTargetsMw(), 1) + " mW"))
                .append(Html.figure(
                        "In the sample", Numbers.fixed(stimulus.seen().inSampleMw(), 1) + " mW"))
                .append(Html.figure("From the laser", Numbers.fixed(stimulus.laserMw(), 1) + " mW"))
                .append(
                        stimulus.leak().ms() > 0
                                ? Html.figure(
                                        "Leaked onto the targets",
                                        Numbers.brief(stimulus.leak().onTargetsMj()) + " mJ <small>in "
                                                + Numbers.fixed(stimulus.leak().ms(), 1) + " ms</small>")
                                : "")
                .append(stimulus.strongestStray()
                        .map(stray -> figure(stray, stimulus))
                        .orElse(""))
                .append(stimulus.seen().evidence().stream()
                        .map(StimulusSection::figure)
                        .collect(Collectors.joining()))
                .append("</dl>")
                .append(stimulus.seen().breaches().stream()
                        .map(breach -> "<p class=\"bad\">Over a limit: <bdi>" + Html.text(breach) + "</bdi></p>")
                        .collect(Collectors.joining()))
                .append(withPictures ? Svg.html(stimulus) : "");
        List<TargetCheck> rows = stimulus.worstFirst();
        html.append(table(rows.subList(0, Math.min(OPEN_ROWS, rows.size()))));
        if (rows.size() > OPEN_ROWS) {
            html.append("<details><summary>")
                    .append(Numbers.count(rows.size() - OPEN_ROWS, "more target", "more targets"))
                    .append("</summary>")
                    .append(table(rows.subList(OPEN_ROWS, rows.size())))
                    .append("</details>");
        }
        return html.append("</details></section>\n").toString();
    }

    private static String figure(Stray stray, StimulusCheck stimulus) {
        return Html.figure(
                "Strongest off-target focus",
                "<span class=\"%s\">%s mW</span> <small>%s %% of a target, %s at %s µm%s</small>"
                        .formatted(
                                stimulus.offTargetPercent() > stimulus.offTargetLimitPercent() ? "bad" : "",
                                Numbers.brief(stray.powerMw()),
                                Numbers.fixed(stimulus.offTargetPercent(), 1),
                                stray.kind().words(),
                                Numbers.place(stray.at(), 1),
                                stray.keepOut()
                                        .map(name -> ", in <bdi>" + Html.text(name) + "</bdi>")
                                        .orElse("")));
    }

    private static String figure(Evidence evidence) {
        if (evidence instanceof Evidence.Trail trail && trail.worstUm().isPresent()) {
            return Html.figure(
                    "Worst path error",
                    "<span class=\"%s\">%s µm</span> <small>limit %s</small>"
                            .formatted(
                                    trail.passed() ? "" : "bad",
                                    Numbers.fixed(trail.worstUm().getAsDouble(), 3),
                                    Json.plain(trail.toleranceUm())));
        }
        return evidence instanceof Evidence.Traces traces && traces.correlations().length > 0
                ? Html.figure("Lowest correlation with calcium", Numbers.fixed(traces.correlations()[0], 3))
                : "";
    }

    private static String table(List<TargetCheck> targets) {
        return targets.stream().map(StimulusSection::row).collect(Collectors.joining("\n", TABLE, "</table></div>"));
    }

    private static String row(TargetCheck target) {
        return "<tr><td>" + target.index() + "<td class=\"text\"><bdi>"
                + Html.text(target.asked().label()) + "</bdi>"
                + "<td>" + Numbers.place(target.asked().at(), 2) + "<td>" + Numbers.place(target.deliveredAt(), 2)
                + cell(target, "lateral") + Numbers.fixed(target.lateralErrorUm(), 2)
                + cell(target, "axial") + Numbers.fixed(target.axialErrorUm(), 2)
                + "<td>" + Numbers.fixed(target.asked().powerMw(), 3) + "<td>" + Numbers.fixed(target.deliveredMw(), 3)
                + cell(target, "power") + Numbers.fixed(target.powerErrorPercent(), 1)
                + (target.passed()
                        ? "<td class=\"text\">ok"
                        : "<td class=\"text bad\">" + String.join(", ", target.faults()))
                + target.figures().entrySet().stream()
                        .filter(figure -> figure.getValue() != 0)
                        .map(figure ->
                                " <small>" + figure.getKey() + " " + Numbers.fixed(figure.getValue(), 1) + "</small>")
                        .collect(Collectors.joining());
    }

    private static String cell(TargetCheck target, String fault) {
        return target.faults().contains(fault) ? "<td class=\"bad\">" : "<td>";
    }

    static ObjectNode json(StimulusCheck stimulus) {
        ObjectNode json = Json.object()
                .put("id", stimulus.id())
                .put("step", stimulus.step())
                .put("engine", stimulus.engine())
                .put("passed", stimulus.passed())
                .put("cut", stimulus.cut())
                .put("onset_ms", stimulus.onsetMs())
                .put("asked_lit_ms", Json.rounded(stimulus.askedLitMs()))
                .put("lit_ms", Json.rounded(stimulus.litMs()))
                .put("on_targets_mw", Json.rounded(stimulus.onTargetsMw()))
                .put("in_sample_mw", Json.rounded(stimulus.seen().inSampleMw()))
                .put("laser_mw", Json.rounded(stimulus.laserMw()))
                .put("leak_ms", Json.rounded(stimulus.leak().ms()))
                .put("leak_mj", Json.rounded(stimulus.leak().onTargetsMj()));
        for (Evidence evidence : stimulus.seen().evidence()) {
            if (evidence instanceof Evidence.Trail trail) {
                trail.worstUm().ifPresent(um -> json.put("path_error_um", Json.rounded(um)));
            } else if (evidence instanceof Evidence.Traces traces && traces.correlations().length > 0) {
                json.put("lowest_correlation", Json.rounded(traces.correlations()[0]));
            }
        }
        stimulus.faults().forEach(json.putArray("faults")::add);
        json.set(
                "strongest_off_target",
                stimulus.strongestStray()
                        .map(stray -> light(stray.at(), stray.powerMw())
                                .put("kind", stray.kind().spelling())
                                .put("percent", Json.rounded(stimulus.offTargetPercent()))
                                .put("keep_out", stray.keepOut().orElse(null)))
                        .orElse(null));
        ArrayNode targets = json.putArray("targets");
        for (TargetCheck target : stimulus.targets()) {
            ObjectNode entry =
                    targets.addObject().put("label", target.asked().label()).put("passed", target.passed());
            entry.set("asked", light(target.asked().at(), target.asked().powerMw()));
            entry.set("delivered", light(target.deliveredAt(), target.deliveredMw()));
            entry.put("lateral_error_um", Json.rounded(target.lateralErrorUm()))
                    .put("axial_error_um", Json.rounded(target.axialErrorUm()))
                    .put("power_error_percent", Json.rounded(target.powerErrorPercent()));
            target.figures().forEach((name, value) -> entry.put(name, Json.rounded(value)));
            target.faults().forEach(entry.putArray("faults")::add);
        }
        return json;
    }

    private static ObjectNode light(SamplePoint at, double powerMw) {
        return Json.object()
                .put("x_um", Json.rounded(at.xUm()))
                .put("y_um", Json.rounded(at.yUm()))
                .put("z_um", Json.rounded(at.zUm()))
                .put("power_mw", Json.rounded(powerMw));
    }
}
