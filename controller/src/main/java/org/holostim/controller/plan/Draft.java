package org.holostim.controller.plan;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;

/** A step that the rig can deliver, as far as that can be known before its hologram is solved. */
public sealed interface Draft permits HologramDraft, VisitsDraft, AodDraft, ScanDraft {
    Step step();

    PulseTrain train();

    /** What to ask of the solver; empty if the beam does not pass the SLM. */
    Optional<Foci> aim();

    /** The dark samples that its waveform needs before the first flash and after the last. */
    long marginSamples();

    /** The part of that margin which comes before the first flash. */
    long leadSamples();

    /** What its user should know, although it can be played. */
    List<String> warnings();

    /** Takes the solution of {@link #aim}, and declares the light that comes of it. May throw a {@link Refusal}. */
    StepPlan plan(Optional<Solution> solution);
}
