package org.holostim.twin.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.files.RigCalibration;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.TargetCheck;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The totals of a replay, and the head of its report. Its lists are capped, and its counts are not. */
public final class Summary {
    private static final int MAX_LISTED = 500;

    private static final String DEPARTED = "the replay departs from the journal";

    private final String source;
    private final List<String> failures = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final List<String> departures = new ArrayList<>();
    private final List<JsonNode> notDone = new ArrayList<>();
    private final List<Integer> failedNumbers = new ArrayList<>();
    private RigFile world = RigFile.reference();
    private RigCalibration calibration = RigCalibration.NONE;
    private int stimuli;
    private int shams;
    private int failedStimuli;
    private long targets;
    private long failedTargets;
    private int notDoneCount;
    private double worstLateralUm;
    private double worstAxialUm;
    private double worstPowerPercent;
    private double worstOffTargetPercent;
    private double worstCellUm;
    private int departureCount;

    Summary(String source) {
        this.source = source;
    }

    void setSession(RigCalibration inForce, RigFile next) {
        calibration = inForce;
        world = next;
    }

    /** Returns its number, from 1. */
    int add(StimulusCheck stimulus) {
        stimuli++;
        if (!stimulus.passed()) {
            failedStimuli++;
            list(failedNumbers, stimuli);
        }
        targets += stimulus.targets().size();
        failedTargets +=
                stimulus.targets().stream().filter(target -> !target.passed()).count();
        if (stimulus.aimsAtCentres()) {
            worstLateralUm = Math.max(worstLateralUm, stimulus.worst(TargetCheck::lateralErrorUm));
            worstAxialUm = Math.max(worstAxialUm, stimulus.worst(TargetCheck::axialErrorUm));
        }
        worstPowerPercent = Math.max(worstPowerPercent, stimulus.worst(TargetCheck::powerErrorPercent));
        worstOffTargetPercent = Math.max(worstOffTargetPercent, stimulus.offTargetPercent());
        worstCellUm =
                Math.max(worstCellUm, stimulus.worst(target -> target.figures().getOrDefault("cell_error_um", 0.0)));
        return stimuli;
    }

    void addSham() {
        shams++;
    }

    void addNotDone(JsonNode reply) {
        notDoneCount++;
        list(notDone, reply);
    }

    void addFailure(String what) {
        list(failures, what);
    }

    /** Returns how many there have been. */
    int addDeparture(String what, boolean fails) {
        list(departures, what);
        if (fails && !failures.contains(DEPARTED)) {
            failures.add(DEPARTED);
        }
        return ++departureCount;
    }

    List<String> failures() {
        return Stream.concat(
                        failures.stream(),
                        failures.contains(DEPARTED) ? departures.stream().limit(10) : Stream.empty())
                .toList();
    }

    List<JsonNode> notDone() {
        return notDone;
    }

    void addNote(String what) {
        list(notes, what);
    }

    private static <T> void list(List<T> list, T item) {
        if (list.size() < MAX_LISTED) {
            list.add(item);
        }
    }

    /** Whether nothing failed, which is also so if there was no light to check. */
    public boolean passed() {
        return failedStimuli == 0 && failures.isEmpty();
    }

    public int stimuli() {
        return stimuli;
    }

    public int failedStimuli() {
        return failedStimuli;
    }

    public int commandsNotDone() {
        return notDoneCount;
    }

    public String verdict() {
        if (failedStimuli > 0) {
            return "Failed: " + failedStimuli + " of " + Numbers.count(stimuli, "stimulus", "stimuli")
                    + " out of tolerance";
        }
        if (!passed()) {
            return "Failed: " + failures.getFirst();
        }
        return stimuli == 0
                ? "No light was delivered, so there was nothing to check"
                : "Passed: " + Numbers.count(stimuli, "stimulus", "stimuli") + " within tolerance";
    }

    /** The figures alone, without the lists. */
    public ObjectNode totals() {
        ObjectNode totals = Json.object()
                .put("passed", passed() && stimuli > 0)
                .put("stimulus_count", stimuli)
                .put("sham_count", shams)
                .put("failed_stimulus_count", failedStimuli)
                .put("target_count", targets)
                .put("failed_target_count", failedTargets)
                .put("not_done_count", notDoneCount)
                .put("worst_lateral_error_um", Json.rounded(worstLateralUm))
                .put("worst_axial_error_um", Json.rounded(worstAxialUm))
                .put("worst_power_error_percent", Json.rounded(worstPowerPercent))
                .put("worst_off_target_percent", Json.rounded(worstOffTargetPercent))
                .put("departure_count", departureCount);
        return worstCellUm == 0 ? totals : totals.put("worst_cell_error_um", Json.rounded(worstCellUm));
    }

    ObjectNode json() {
        ObjectNode json = Json.object().put("format", 1).put("source", source).setAll(totals());
        json.put("calibration", calibration.version());
        json.set("tolerances", world.settings().get("tolerances"));
        json.set("truth", world.settings().get("truth"));
        failures.forEach(json.putArray("failures")::add);
        departures.forEach(json.putArray("departures")::add);
        notes.forEach(json.putArray("notes")::add);
        json.putArray("not_done").addAll(notDone);
        return json;
    }

    String html(int maxPictured, Overview overview) {
        Tolerances limits = world.tolerances();
        var html = new StringBuilder("<header class=\"" + (!passed() ? "bad" : stimuli == 0 ? "none" : "ok")
                + "\"><p>holostim twin · replay of <bdi>");
        html.append(Html.text(source))
                .append("</bdi> on the rig ")
                .append(Html.text(world.rig().name()))
                .append(calibration.version() == 0 ? "" : ", with the calibration " + calibration.describe())
                .append("</p><h1>")
                .append(Html.text(verdict()))
                .append("</h1><dl>")
                .append(Html.figure("Targets within tolerance", (targets - failedTargets) + " of " + targets))
                .append(worst("lateral", worstLateralUm, limits.lateralUm(), "µm"))
                .append(worst("axial", worstAxialUm, limits.axialUm(), "µm"))
                .append(worst("power", worstPowerPercent, limits.powerPercent(), "%"))
                .append(worstCellUm == 0 ? "" : worst("cell", worstCellUm, limits.cellUm(), "µm"))
                .append(Html.figure(
                        "Strongest off-target focus",
                        Numbers.fixed(worstOffTargetPercent, 1) + " % <small>limit "
                                + Json.plain(limits.offTargetPercent()) + "</small>"))
                .append(shams == 0 ? "" : Html.figure("Shams, all dark", Integer.toString(shams)))
                .append(Html.figure("Commands refused or failed", Integer.toString(notDoneCount)))
                .append("</dl>");
        if (!failedNumbers.isEmpty()) {
            html.append(failedNumbers.stream()
                    .map(n -> "<a href=\"#s" + n + "\">" + n + "</a>")
                    .collect(Collectors.joining(" ", "<p>Failed stimuli: ", "</p>")));
        }
        html.append("</header>")
                .append(overview.html(world.rig().timing().lateMs()))
                .append(items("Failures", failures))
                .append(items("Where the replay departs from the journal", departures))
                .append(items("Notes", notes))
                .append(items(
                        "Commands refused or failed",
                        notDone.stream().map(Summary::describe).toList()));
        if (stimuli > 0) {
            html.append("<p class=\"key\">Two-photon signal over the brightest, logarithmic unless marked: 1/")
                    .append((int) Math.pow(10, Heat.DECADES))
                    .append(" <img alt=\"logarithmic colour scale\" src=\"")
                    .append(Heat.scaleUri())
                    .append("\"> 1. Rings mark the asked positions, in red where a target failed. ")
                    .append(
                            "The two overviews are maximum projections through a small aperture, which makes the foci wider and much longer; close-ups and all figures use the full one.")
                    .append(
                            stimuli > maxPictured
                                    ? " Only the first " + maxPictured + " passing and " + maxPictured
                                            + " failing stimuli have pictures."
                                    : "")
                    .append("</p>");
        }
        return html.toString();
    }

    public static String describe(JsonNode reply) {
        return "%s %s (%s): %s"
                .formatted(
                        reply.hasNonNull("id") ? Json.quoted(reply.get("id").asString()) : "A message with no id",
                        reply.path("status").asString(),
                        reply.at("/error/code").asString(),
                        reply.at("/error/message").asString());
    }

    private static String worst(String name, double value, double limit, String unit) {
        return Html.figure(
                "Worst " + name + " error",
                Numbers.fixed(value, 2) + " " + unit + " <small>limit " + Json.plain(limit) + "</small>");
    }

    private static String items(String title, List<String> items) {
        return items.isEmpty()
                ? ""
                : items.stream()
                        .map(Html::text)
                        .collect(Collectors.joining(
                                "<li>", "<section><h2>" + title + "</h2><ul><li>", "</ul></section>"));
    }
}
