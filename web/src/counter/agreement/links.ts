/** The latest version, unless one is named. */
export const agreementPdf = (contractId: string, version?: number) =>
  `/contracts/${contractId}/agreement${version ? `?version=${version}` : ""}`;

export const quotePdf = (contractId: string) => `/contracts/${contractId}/quote`;
