package org.holostim.twin;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.Set;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.rig.Steering;
import org.holostim.drivers.rig.Truth;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses ALL = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.holostim");

    private static void forbid(String from, String... to) {
        noClasses()
                .that()
                .resideInAPackage(from)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(to)
                .check(ALL);
    }

    private static void onlyFrom(String to, String... from) {
        noClasses()
                .that()
                .resideOutsideOfPackages(from)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(to)
                .check(ALL);
    }

    @Test
    void modulesDependOneWay() {
        forbid("org.holostim.drivers..", "org.holostim.sim..", "org.holostim.controller..", "org.holostim.twin..");
        forbid("org.holostim.sim..", "org.holostim.controller..", "org.holostim.twin..");
        forbid("org.holostim.controller..", "org.holostim.twin..", "javafx..");
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("org.holostim.(**)").should().beFreeOfCycles().check(ALL);
    }

    @Test
    void onlyStartUpCodeKnowsThatARigIsSimulatedAndItDoesNoOptics() {
        onlyFrom(
                "org.holostim.sim..",
                "org.holostim.sim..",
                "org.holostim.twin..",
                "..controller.startup..",
                "..controller.internal.faults..");
        forbid("org.holostim.controller..", "org.holostim.sim.optics..");
    }

    @Test
    void theGateReadsOnlyTheDeclaredLight() {
        forbid(
                "..controller.safety..",
                "..controller.shape..",
                "..controller.galvo..",
                "..controller.scan..",
                "..controller.aod..",
                "..controller.hologram..");
        noClasses()
                .that()
                .resideInAPackage("..controller.safety..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Engine.class, Steering.class)
                .check(ALL);
    }

    @Test
    void everyEngineDeclaresItsOwnLight() {
        noClasses()
                .should()
                .callConstructorWhere(DescribedPredicate.describe(
                        "it makes a plan without its light",
                        call -> call.getTargetOwner().isEquivalentTo(StepPlan.class)
                                && call.getTarget().getRawParameterTypes().stream()
                                        .noneMatch(type -> type.isEquivalentTo(Illumination.class))))
                .check(ALL);
    }

    @Test
    void theOracleSharesNoGeometryWithTheGate() {
        noClasses()
                .that()
                .resideInAPackage("..sim.internal.oracle..")
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "it asks a keep-out volume for a depth",
                        call -> call.getName().equals("depthUm")))
                .check(ALL);
    }

    @Test
    void theControllerNeverReadsTheTruth() {
        noClasses()
                .that()
                .resideInAPackage("org.holostim.controller..")
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "it reads the truth", call -> call.getTargetOwner().isEquivalentTo(Truth.class)))
                .check(ALL);
    }

    @Test
    void onlyTheLightSwitchAndTheBoardUnderItCanStartLight() {
        noClasses()
                .that()
                .resideInAnyPackage("org.holostim.controller..", "org.holostim.twin..")
                .and()
                .doNotBelongToAnyOf(LightSwitch.class)
                .and()
                .doNotHaveFullyQualifiedName("org.holostim.controller.loop.Board")
                .and()
                .areNotAssignableTo(Modulator.class)
                .should()
                .callMethodWhere(DescribedPredicate.describe(
                        "it starts light",
                        call -> (call.getTargetOwner().isAssignableTo(Modulator.class)
                                        && Set.of("play", "playFrom", "stream", "extend")
                                                .contains(call.getName()))
                                || (call.getTargetOwner().isAssignableTo(Shutter.class)
                                        && call.getName().equals("open"))))
                .check(ALL);
    }

    @Test
    void whatDecidesReadsOnlyTheInjectedClock() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "..controller.loop..",
                        "..controller.safety..",
                        "..controller.plan..",
                        "..controller.journal..",
                        "..controller.hologram",
                        "org.holostim.sim..")
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(ALL);
    }

    @Test
    void librariesStayBehindTheirPackages() {
        onlyFrom("com.sun.jna..", "..drivers.daqmx..", "..drivers.meadowlark..", "..drivers.monitor..");
        onlyFrom("org.bytedeco..", "..controller.internal.export..");
        onlyFrom("javafx..", "..twin.view..");
        onlyFrom("org.lwjgl..", "..drivers.monitor..");
        onlyFrom("org.eclipse.paho..", "..controller.mqtt..");
        onlyFrom("org.apache.activemq..", "..controller.mqtt..");
        onlyFrom("jdk.incubator.vector..", "..hologram.vector..");
        onlyFrom("..hologram.vector..", "..hologram.vector..", "..controller.startup..", "..controller.bench..");
    }
}
