package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.twin.product.Lab.*;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;

class AccessIT extends InALab {
    private static final String SECRET = "s3cret-";

    private List<Object> as(String user) throws IOException {
        return List.of(
                "--user",
                user,
                "--password-file",
                Files.writeString(lab.folder.resolve(user + ".password"), SECRET + user + "\r\n"));
    }

    private List<Object> tls(String user) {
        return List.of("--cafile", "broker.crt", "-u", user, "-P", SECRET + user);
    }

    private void certificate(String name, String subject) throws IOException, InterruptedException {
        assertThat(lab.start(
                                tool("openssl"),
                                "req",
                                "-x509",
                                "-newkey",
                                "rsa:2048",
                                "-nodes",
                                "-days",
                                2,
                                "-subj",
                                "/CN=" + name,
                                "-addext",
                                "subjectAltName=" + subject,
                                "-keyout",
                                name + ".key",
                                "-out",
                                name + ".crt")
                        .exit())
                .isZero();
    }

    /** The documented set-up, moved to loopback and this folder. */
    private void sharedBroker() throws IOException, InterruptedException {
        certificate("broker", "IP:127.0.0.1");
        Files.createFile(lab.folder.resolve("passwords"));
        for (String user : List.of("rig-a", "rig-b", "operator-a", "operator-b")) {
            assertThat(lab.start(tool("mosquitto_passwd"), "-b", "passwords", user, SECRET + user)
                            .exit())
                    .isZero();
        }
        Files.copy(ROOT.resolve("examples/mosquitto/acl"), lab.folder.resolve("acl"));
        lab.mosquitto(text(ROOT.resolve("examples/mosquitto/mosquitto.conf"))
                .replace("listener 8883", "listener " + lab.port + " 127.0.0.1")
                .replace("/etc/mosquitto/holostim/", ""));
    }

    @Test
    void twoRigsShareATlsBrokerAndNeitherHearsTheOthersCommands() throws Exception {
        sharedBroker();
        String url = "mqtts://127.0.0.1:" + lab.port;
        List<Lab.Run> controllers = new ArrayList<>();
        for (String rig : List.of("rig-a", "rig-b")) {
            Files.writeString(lab.folder.resolve(rig + ".toml"), "name = \"" + rig + "\"");
            controllers.add(lab.start(
                            LAUNCHER,
                            "serve",
                            "--rig",
                            rig + ".toml",
                            "--journal",
                            rig,
                            "--broker",
                            url,
                            "--ca-file",
                            "broker.crt",
                            as(rig))
                    .says("Ready"));
        }
        Lab.Run earA = lab.listen(tls("operator-a"));
        Lab.Run earB = lab.listen(tls("operator-b"));
        earA.status("idle", false);
        earB.status("idle", false);
        lab.publish("holostim/rig-b/command", Commands.arm("trespass", 60_000), tls("operator-a"));
        lab.publish("holostim/rig-a/command", Commands.arm("for a", 60_000), tls("operator-a"));
        lab.publish("holostim/rig-b/command", Commands.of("for b", "heartbeat"), tls("operator-b"));
        assertThat(earA.outcome("for a")).isEqualTo("done");
        assertThat(earB.replies("for b", 1).getFirst().get("state").asString()).isEqualTo("idle");
        assertThat(text(lab.folder.resolve("rig-b/journal-000001.jsonl")))
                .contains("for b")
                .doesNotContain("trespass", "for a", SECRET);
        assertThat(earA.out()).doesNotContain("rig-b");

        Files.writeString(lab.folder.resolve("s.jsonl"), "{\"type\": \"disarm\"}");
        Files.writeString(lab.folder.resolve("wrong.password"), "guess");
        List<Object> send = List.of(LAUNCHER, "send", "s.jsonl", "--rig", "rig-a.toml");
        assertThat(lab.start(
                                "env",
                                "HOLOSTIM_MQTT_PASSWORD=" + SECRET + "operator-a",
                                send,
                                "--broker",
                                url,
                                "--ca-file",
                                "broker.crt",
                                "--user",
                                "operator-a")
                        .exit())
                .isZero();
        assertThat(lab.start(
                                send,
                                "--broker",
                                url,
                                "--ca-file",
                                "broker.crt",
                                "--user",
                                "operator-a",
                                "--password-file",
                                "wrong.password")
                        .says("not authorised")
                        .exit())
                .isOne();
        assertThat(lab.start(send, "--broker", url, as("operator-a"))
                        .says("certificate is not trusted")
                        .exit())
                .isOne();
        assertThat(lab.start(
                                send,
                                "--broker",
                                "mqtts://localhost:" + lab.port,
                                "--ca-file",
                                "broker.crt",
                                as("operator-a"))
                        .says("certificate is not trusted")
                        .exit())
                .as("a certificate for another name")
                .isOne();
        assertThat(controllers)
                .allSatisfy(controller ->
                        assertThat(controller.err() + controller.out()).doesNotContain(SECRET));
    }

    @Test
    void theEmbeddedBrokerNeedsCredentialsBeyondLoopbackAndChecksThem() throws Exception {
        assertThat(lab.start(LAUNCHER, "serve", "--listen", "0.0.0.0:" + lab.port)
                        .says("give --user and --password-file")
                        .exit())
                .isOne();
        lab.start(LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port, as("lab"))
                .says("Ready");
        Lab.Run ear = lab.listen("-u", "lab", "-P", SECRET + "lab");
        ear.status("idle", false);
        assertThat(lab.publish("holostim/sim/command", Commands.arm("anonymous", 60_000)))
                .isNotZero();
        assertThat(lab.publish("holostim/sim/command", Commands.arm("guessed", 60_000), "-u", "lab", "-P", "guess"))
                .isNotZero();
        lab.command(Commands.of("known", "heartbeat"), "-u", "lab", "-P", SECRET + "lab");
        assertThat(ear.replies("known", 1).getFirst().get("state").asString()).isEqualTo("idle");
        assertThat(lab.start(LAUNCHER, "serve", "--listen", "127.0.0.1:" + lab.port, "--journal", "other")
                        .says("cannot listen")
                        .exit())
                .isOne();
    }
}
