// What src/sources/s3/identity.ts uses of the AWS SDK's ways to find credentials.
export {
  fromHttp,
  fromIni,
  fromInstanceMetadata,
  fromTokenFile
} from '@aws-sdk/credential-providers';
