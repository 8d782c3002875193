import type { ComponentChildren } from "preact";
import { invalid, send } from "../api/client";
import { Dialog } from "../ui/Dialog";
import { Form, useFields } from "../ui/Form";
import { TextField } from "../ui/fields";
import { useTitle } from "../ui/layout";
import { Notice } from "../ui/states";
import { session } from "./session";

function Gate({ title, children }: { title: string; children: ComponentChildren }) {
  useTitle(title);
  return (
    <main class="gate">
      <div class="brand">
        <img src="/assets/icon.svg" alt="" /> Meterbook
      </div>
      <div class="card stack">
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}

export function SignIn({ expired, onDone }: { expired?: boolean; onDone: () => Promise<void> }) {
  const { values, bind } = useFields({ username: "", password: "" });
  const form = (
    <>
      {session.demo && (
        <Notice>
          This is a sample business.{" "}
          <a href="/auth/demo" target="_self">
            Enter without a password
          </a>
        </Notice>
      )}
      <Form submit="Sign in" onSubmit={() => send("/auth/sign-in", values).then(onDone)}>
        <TextField label="Username" required autoFocus autoComplete="username" {...bind("username")} />
        <TextField label="Password" required type="password" autoComplete="current-password" {...bind("password")} />
      </Form>
    </>
  );
  if (!expired) return <Gate title="Sign in">{form}</Gate>;
  return (
    <Dialog title="Sign in again">
      <p class="muted">Your sign-in has ended. What you typed is still here.</p>
      {form}
    </Dialog>
  );
}

export function FirstUser({ onDone }: { onDone: () => Promise<void> }) {
  const { values, bind } = useFields({ adminKey: "", username: "", password: "", again: "" });
  async function create() {
    const { adminKey, username, password, again } = values;
    if (again !== password) throw invalid("again", "The two passwords differ. Type them again.");
    await send("/auth/set-up", { adminKey: adminKey.trim(), username, password });
    await onDone();
  }
  const secret = { required: true, type: "password", autoComplete: "new-password" } as const;
  return (
    <Gate title="Welcome to Meterbook">
      <p class="muted">Make the first user. It will be an admin, and can add the others.</p>
      <Form submit="Create user" onSubmit={create}>
        <TextField
          label="Admin key"
          hint="The server printed it when it first started."
          required
          autoFocus
          {...bind("adminKey")}
        />
        <TextField label="Username" required autoComplete="username" {...bind("username")} />
        <TextField label="Password" hint="At least 10 characters." {...secret} {...bind("password")} />
        <TextField label="Password again" {...secret} {...bind("again")} />
      </Form>
    </Gate>
  );
}
